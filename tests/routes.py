"""Small routes whose outputs the tests inspect."""

from dataclasses import replace

import numpy as np

import hkdist
from hkdist.instances.clock import Clock

NAMES = ["Depot", "Quay", "Mill", "Farm"]
MINUTES = [[0, 10, 20, 15], [10, 0, 12, 25], [20, 12, 0, 9], [15, 25, 9, 0]]
DEGREES = [(52.2, 0.6), (52.21, 0.65), (52.26, 0.66), (52.25, 0.58)]
WINDOWS = {"Depot": (480, 600), "Farm": (None, 500), "Quay": (540, 560)}
MINUTES_OF_THE_DAY = Clock(60, is_time_of_day=True)


def day(clock=MINUTES_OF_THE_DAY):
    """Its one tour: Depot 08:00, Farm 08:15, Mill 08:34, Quay 08:51 with 9 to wait, Depot 09:15."""
    instance = hkdist.Instance.from_matrix(MINUTES, names=NAMES, name="day")
    instance = instance.located(DEGREES, degrees=True)
    instance = instance.scheduled(windows=WINDOWS, service=[0, 5, 5, 10])
    return replace(instance, clock=clock, cost_unit="min")


def town(size, seed=0, depot=None):
    """Stops that get denser towards the middle, with names of many lengths."""
    points = np.random.default_rng(seed).normal((52.2, 0.6), (0.012, 0.02), (size, 2))
    points[0] = depot or points[0]
    streets = ["Mill Lane", "Quay", "WAREHOUSE WAY WEST", "東門街"]
    names = [f"{number} {streets[number % 4]}" for number in range(size)]
    return hkdist.Instance.from_points(points, metric="great_circle", names=names, name="town")
