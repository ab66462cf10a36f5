from tests.pictures import picture


@picture("ranking")
def ranking(page):
    page.goto("/")
