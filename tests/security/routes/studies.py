from tests.security.rules import (
    KEEPERS,
    OWNER,
    USERS,
    WING,
    WING_ADVISERS,
    delete,
    form,
    get,
    in_api,
    patch,
    post,
)
from tests.security.world import ROWS

_STUDY = {"name": "Rivets", "sharing": "private", "sheet": "time\n30\n49\n82"}
_COUNTS = {"sheet": "months_in_service,units,failures\n1,900,5\n2,900,9\n3,900,14", "warranty_months": 12}

_PAGES = [
    get("/studies/", USERS),
    *form("/studies/new/", KEEPERS, _STUDY),
    *form("/studies/new-warranty/", KEEPERS, _STUDY | _COUNTS),
    post("/studies/from-part/", WING_ADVISERS, {"part": "{part}"}),
    post("/studies/from-part/", WING_ADVISERS, {"part": "{shared}", "wing": "{wing}"}),
    get("/studies/compare/", USERS),
    get("/studies/compare/?first={public_study}&second={study}", OWNER),
    get("/studies/{study}/", OWNER),
    get("/studies/{warranty}/", OWNER),
    get("/studies/{wing_study}/", WING),
    get("/studies/{public_study}/", USERS),
    # Shared with everyone, but a copy of the wing's records.
    get("/studies/{copied_study}/", WING),
    get("/studies/{study}/workbook/", OWNER),
    get("/studies/{copied_study}/workbook/", WING),
    post("/studies/{study}/copy/", OWNER),
    post("/studies/{copied_study}/copy/", WING_ADVISERS),
    post("/studies/rivets/copy/", KEEPERS),
    *form("/studies/{wing_study}/edit/", OWNER, _STUDY),
    post("/studies/{wing_study}/method/?method=mle", OWNER),
    post("/studies/{wing_study}/delete/", OWNER),
]
_API = [
    get("studies/", USERS),
    post("studies/", KEEPERS, {"name": "Rivets", "rows": ROWS}, 201),
    get("studies/{study}/", OWNER),
    get("studies/{wing_study}/", WING),
    get("studies/{copied_study}/", WING),
    get("studies/{public_study}/", USERS),
    patch("studies/{wing_study}/", OWNER, {"name": "Rivets"}),
    delete("studies/{wing_study}/", OWNER),
    get("studies/{wing_study}/result/", WING),
    get("studies/{public_study}/comparison/?other={wing_study}", WING),
    get("studies/{warranty}/warranty/", OWNER),
    post("fit/", USERS, {"rows": ROWS}, 200, stores_nothing=True),
]
RULES = [*_PAGES, *in_api(_API)]
