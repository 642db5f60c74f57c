"""Shipped terms files, altered for a test."""

from contracts.terms.files import SHIPPED


def altered(*changes, name="shizuoka-general-2026-01"):
    source = (SHIPPED / f"{name}.toml").read_text(encoding="utf-8")
    for old, new in changes:
        assert old in source, old
        source = source.replace(old, new)
    return source


# Any fuel, a cap on its price, a fixed discount and two tax rates.
FIFTH_RETAILER = (
    altered(
        ("shizuoka", "mihon"),
        ("静岡ガス", "見本ガス"),
        ("lng = 0.9424, propane = 0.0633", "biogas = 1"),
        ("base_price = 83_090", "base_price = 80_000\nprice_cap = 90_000"),
        ("percent = 10 }", "percent = 10 }, { since = 2026-06-15, percent = 12 }"),
    )
    + '[plans.mihon-general.discounts]\nweb = { name = "ウェブ割", yen = 110, clause = "40" }\n'
)
