"""The factor-revealing LPs of Bienkowski et al. 2022, section 3.

The optimum of such an LP is an upper bound on the competitive ratio of the algorithm `budgets`.
"""
