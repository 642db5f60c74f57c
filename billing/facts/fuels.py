"""Names for the usual fuels. A terms file may use any other."""

from django.utils.translation import gettext_lazy as _

NAMES = {
    "lng": _("LNG"),
    "lpg": _("LPG"),
    "propane": _("Propane"),
    "butane": _("Butane"),
    "wholesale": _("Wholesale gas"),
}
HEADINGS = {
    "lng": ("LNG平均価格", "LNG価格"),
    "lpg": ("LPG平均価格", "LPG価格"),
    "propane": ("プロパン", "プロパン平均価格"),
    "butane": ("ブタン", "ブタン平均価格"),
    "wholesale": ("卸供給", "卸", "卸価格", "卸供給価格", "購入ガス"),
}


def fuel_name(code: str) -> str:
    return str(NAMES.get(code, code))
