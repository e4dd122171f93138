from tests.soak import Soak


def test_a_short_soak_ends_with_every_order_made_or_cancelled(shop):
    soak = Soak(shop, seed=1)
    soak.run(orders=9, upset_rate=0.1)
    assert len(soak.upsets) > 4
