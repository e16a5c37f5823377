"""Measured data: networks with unmeasured strains, standard errors, and how sure a cascade is."""
