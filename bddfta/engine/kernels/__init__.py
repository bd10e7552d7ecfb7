"""The hot loops, in plain Python that Cython compiles with the C types of the .pxd files.

`BDDFTA_INTERPRETED=1` runs the Python source even where it has been compiled. The source is also
used if only some of the modules were compiled, because they call each other at the C level.
"""

import os
import sys
from importlib import machinery


def _all_compiled(folder: str) -> bool:
    files = set(os.listdir(folder))
    stems = [name.removesuffix(".pxd") for name in files if name.endswith(".pxd")]
    return all(any(stem + end in files for end in machinery.EXTENSION_SUFFIXES) for stem in stems)


COMPILED = os.environ.get("BDDFTA_INTERPRETED", "0") in ("", "0") and _all_compiled(__path__[0])
if not COMPILED:
    _sources = (machinery.SourceFileLoader, machinery.SOURCE_SUFFIXES)
    sys.path_importer_cache[__path__[0]] = machinery.FileFinder(__path__[0], _sources)
