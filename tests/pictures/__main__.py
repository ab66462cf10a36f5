import importlib
import io
import os
import pkgutil
import sys
import threading

import django

os.environ |= {"DJANGO_SETTINGS_MODULE": "tests.settings", "DJANGO_ALLOW_ASYNC_UNSAFE": "1"}
os.environ.pop("FLEETLIFE_DATABASE_URL", None)
django.setup()

from django.core.management import call_command  # noqa: E402
from django.core.wsgi import get_wsgi_application  # noqa: E402
from PIL import Image  # noqa: E402
from playwright.sync_api import sync_playwright  # noqa: E402
from waitress import create_server  # noqa: E402

from fleet.accounts.models import Role  # noqa: E402
from tests import pictures  # noqa: E402
from tests.browser import QUIET, chromium_path  # noqa: E402
from tests.people import client_of, make_user  # noqa: E402
from tests.pictures import scenes  # noqa: E402
from tests.support import ROOT  # noqa: E402

FOLDER = ROOT / "docs" / "pictures"
WIDTH = 1280


def take(picture, language, browser, address, user):
    context = browser.new_context(base_url=address, viewport={"width": WIDTH, "height": picture.height})
    cookies = {"sessionid": client_of(user).cookies["sessionid"].value, "django_language": language}
    context.add_cookies([{"name": name, "value": value, "url": address} for name, value in cookies.items()])
    page = context.new_page()
    selector = picture.prepare(page)
    page.wait_for_load_state("networkidle")
    page.wait_for_selector(".chart:not([data-drawn])", state="detached")
    shown = page.locator(selector).first if selector else page
    image = Image.open(io.BytesIO(shown.screenshot())).convert("RGB")
    context.close()
    # A palette makes the file a third of the size.
    path = FOLDER / f"{picture.name}{'' if language == 'en' else f'.{language}'}.png"
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)
    print(path.relative_to(ROOT))


def main(names):
    for module in pkgutil.iter_modules(pictures.__path__):
        if not module.name.startswith("_"):
            importlib.import_module(f"{pictures.__name__}.{module.name}")
    if unknown := set(names) - {each.name for each in pictures.PICTURES}:
        sys.exit(f"No such picture: {', '.join(sorted(unknown))}")
    wanted = [each for each in pictures.PICTURES if each.name in names or not names]
    FOLDER.mkdir(exist_ok=True)
    call_command("migrate", verbosity=0)
    user = make_user("admin", Role.ADMINISTRATOR)
    server = create_server(get_wsgi_application(), host="127.0.0.1", port=0, threads=8)
    threading.Thread(target=server.run, daemon=True).start()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=[*QUIET, "--disable-lcd-text"]
        )
        for scene in pictures.SCENES[: 1 + max(pictures.SCENES.index(each.scene) for each in wanted)]:
            getattr(scenes, scene)(user)
            for picture in (each for each in wanted if each.scene == scene):
                for language in ("en", "th"):
                    take(picture, language, browser, f"http://127.0.0.1:{server.effective_port}", user)


main(sys.argv[1:])
