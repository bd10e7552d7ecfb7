"""Fault trees and BDDs as SVG and DOT."""
