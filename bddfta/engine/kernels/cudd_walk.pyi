from bddfta.engine.kernels.bdd import Bdd

def copy_nodes(
    addresses: list[int], most_nodes: int, into: Bdd, first_variable: int
) -> list[int]: ...
