"""Mutations: random changes to an instance, from which each problem assembles its search."""
