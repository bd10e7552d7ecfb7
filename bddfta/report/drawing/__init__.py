"""Fault trees, BDDs, maps and charts as SVG, and from that as PNG and PDF; and DOT."""
