from fleet.translations.command import translation_faults
from tests.support import ROOT


def test_every_text_of_the_product_has_its_thai():
    assert translation_faults(ROOT) == []
