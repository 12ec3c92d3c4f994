import json

import pytest
from oracles import by_dynamic_programming

from hkdist.datasets.splits import DataConfig, Dataset
from hkdist.distributed.pool import open_pool
from hkdist.distributed.runtime import RayConfig
from hkdist.evaluation.optima import Optimum, find_optima


@pytest.mark.parametrize(
    ("proved", "limit", "reused"), [(True, 99, True), (False, 5, True), (False, 6, False)]
)
def test_a_cached_length_is_reused_unless_more_time_may_beat_it(
    proved, limit, reused, shared_ray, tmp_path
):
    [source] = Dataset(DataConfig(sets=["random9"], test=1)).split("test")
    optimum, cache = Optimum(by_dynamic_programming(source.load().costs())), tmp_path / "cache"
    with open_pool(RayConfig(workers=1)) as pool:
        assert find_optima(pool, [source], cache, 5) == {source.name: optimum}
        planted = json.loads(cache.read_text()) | {"length": 12345, "proved": proved}
        cache.write_text(json.dumps(planted) + "\n")
        [found] = find_optima(pool, [source], cache, limit).values()
    assert found == (Optimum(12345, proved) if reused else optimum)
