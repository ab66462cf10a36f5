from django.http import FileResponse, Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from fleet.help import manual
from fleet.help.contents import chapters, search

_LONGEST_SEARCH = 100


@require_safe
def manual_page(request: HttpRequest, name: str = manual.CONTENTS) -> HttpResponseBase:
    if name.endswith(".png") and name in manual.files():
        return FileResponse(
            manual.files()[name].open("rb"), headers={"Cache-Control": "private, max-age=3600"}
        )
    if name not in manual.page_names():
        raise Http404
    language, asked = get_language() or "en", request.GET.get("q", "").strip()[:_LONGEST_SEARCH]
    context = {
        "shown": manual.read_page(name, language),
        "chapters": chapters(language),
        "asked": asked,
        "found": search(asked, language),
    }
    return render(request, "help/page.html", context)
