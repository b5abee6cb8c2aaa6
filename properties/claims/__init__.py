"""The claims that the fuzzer checks, a file for each family."""
