import os

from hkdist.distributed.pool import open_pool
from hkdist.distributed.runtime import RayConfig


def test_the_workers_of_a_private_ray_keep_the_drivers_priority(shared_ray):
    with open_pool(RayConfig(workers=1)) as pool:
        assert pool.map(os.nice, [(0,)]) == [os.nice(0)]
