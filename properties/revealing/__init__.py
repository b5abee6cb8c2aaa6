"""The factor-revealing LPs of Bienkowski et al. 2022, section 3."""
