"""The fuzzer: it generates instances, checks the claims on each, and shrinks the failures."""
