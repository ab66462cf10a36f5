from fleet.accounts.models import DirectoryGroup
from tests.people import PASSWORD
from tests.security.rules import (
    ADMINISTRATOR,
    EVERYONE,
    OWNER,
    SQUADRON,
    USERS,
    WING,
    Rule,
    form,
    get,
    in_api,
    post,
)

_NEW = "another long password"
_PASSWORDS = {"new_password1": _NEW, "new_password2": _NEW}
_USER = {"username": "planner", "role": "headquarters", "password1": _NEW, "password2": _NEW}

_PAGES = [
    *form("/sign-in/", EVERYONE, {"username": "viewer", "password": PASSWORD}),
    Rule("PUT", "/sign-in/", EVERYONE),
    # With no password given first, it leads back to the sign-in.
    get("/sign-in/code/", EVERYONE, status=302),
    post("/sign-in/code/", EVERYONE, {"code": "000000"}),
    get("/codes/", USERS),
    post("/codes/", USERS, {"code": "wrong"}, 200),
    post("/sign-out/", USERS),
    *(
        Rule(method, "/language/", EVERYONE, status=302)
        for method in ("GET", "POST", "PUT", "PATCH", "DELETE")
    ),
    *form("/password/", USERS, {"old_password": PASSWORD} | _PASSWORDS),
    get("/tokens/", USERS),
    post("/tokens/", USERS, {"name": "script", "days": 1}, 200),
    post("/tokens/{token}/revoke/", OWNER),
    get("/users/", ADMINISTRATOR),
    *form("/users/new/", ADMINISTRATOR, _USER),
    *form("/users/{user}/", ADMINISTRATOR, _USER),
    *form("/users/{user}/password/", ADMINISTRATOR, _PASSWORDS),
    post("/users/{user}/unlock/", ADMINISTRATOR),
    post("/users/{user}/delete/", ADMINISTRATOR),
    post("/users/{user}/remove-codes/", ADMINISTRATOR),
    *form("/users/directory/", ADMINISTRATOR, {"name": "cn=planners,dc=example", "role": "headquarters"}),
    post("/users/directory/{directory_group}/delete/", ADMINISTRATOR),
    get("/audit/", ADMINISTRATOR),
    get("/status/", ADMINISTRATOR),
    post("/status/backup/", ADMINISTRATOR),
    get("/units/", ADMINISTRATOR),
    *form("/units/wings/new/", ADMINISTRATOR, {"name": "Wing 2"}),
    *form("/units/wings/{wing}/", ADMINISTRATOR, {"name": "Wing 2"}),
    post("/units/wings/{wing}/delete/", ADMINISTRATOR),
    *form("/units/squadrons/new/", ADMINISTRATOR, {"name": "201 Squadron", "wing": "{wing}"}),
    *form("/units/squadrons/{squadron}/", ADMINISTRATOR, {"name": "201 Squadron", "wing": "{wing}"}),
    post("/units/squadrons/{squadron}/delete/", ADMINISTRATOR),
    get("/jobs/", USERS),
    get("/jobs/{job}/progress/", SQUADRON),
    post("/jobs/{job}/retry/", SQUADRON),
    get("/health/", EVERYONE),
    get("/health/web/", EVERYONE),
    get("/api/v1/docs/", USERS),
]
_API = [
    *(get(f"{name}/", USERS) for name in ("wings", "squadrons", "jobs")),
    get("schema/", USERS),
    get("me/", USERS),
    # In a list, an id out of scope matches nothing.
    get("squadrons/?wing={wing}", USERS),
    get("wings/{wing}/", WING),
    get("squadrons/{squadron}/", WING),
    get("jobs/{job}/", SQUADRON),
    post("jobs/{job}/retry/", SQUADRON, status=200),
]
RULES = [*_PAGES, *in_api(_API)]


def furnish(world):
    group = DirectoryGroup.objects.create(name=world.text("headquarters", "group"), role="headquarters")
    world.ids["directory_group"] = group.pk
