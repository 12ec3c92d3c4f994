"""Hydra configuration, installed as hkdist.conf."""
