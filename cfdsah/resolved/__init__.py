"""One case, resolved in time and space with no turbulence model.

Inside this package lengths are in duct heights H, velocities in the bulk velocity U, and times in H/U.
"""
