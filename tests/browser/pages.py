"""An address for every page of the demo site."""


def for_visitors(demo):
    document = f"/r/demo/d/{demo.thesis}/"
    lists = [
        "",
        "?q=salt+marsh",
        "?q=干潟&category=Thesis",
        "?q=marhs",
        "?q=nothing+zzz&match=all",
        "?page=99",
        "?page=x",
    ]
    browse = ["title/", "author/", "year/?value=2024", "collection/", "collection/Theses/", "collection/Plates/"]
    paths = [
        "/",
        "/sign-in/",
        "/password/",
        "/absent",
        "/api/v1/docs",
        "/manual/",
        "/manual/searching.md",
        "/setup/spent/",
        document,
        f"{document}?q=mud",
    ]
    paths += [
        f"/r/demo/{each}"
        for each in (*lists, "about/", "people/1/", "advanced/", "preferences/", f"gallery/{demo.picture}/1/")
    ]
    paths += ["/search/?q=salt+marsh#filters", "/search/?q=zzz&repository=demo"]
    paths += [f"/r/demo/browse/{each}" for each in browse]
    return [*(demo.url + path for path in paths), demo.invitation, demo.password_link]


def for_keepers(demo):
    actions = ["", "edit/", "history/", "withdraw/", "delete/", f"earlier/{demo.earlier}/erase/"]
    manage = ["", "documents/", "collections/", "import/", f"import/{demo.begun}/", "watches/", "usage/", "offline/"]
    manage += [
        "harvests/",
        "dois/",
        "people/",
        "people/1/",
        "members/",
        "settings/",
        *(f"collections/{each}/Papers/" for each in ("edit", "arrange", "remove")),
    ]
    paths = ["/", "/account/", "/account/password/", "/account/tokens/", "/accounts/", "/accounts/new/", "/accounts/1/"]
    paths += ["/repositories/new/", "/r/demo/add/", "/r/demo/mine/", "/r/demo/mine/trash/", "/r/staff/"]
    paths += [f"/r/demo/d/{demo.trashed}/purge/", *(f"/r/demo/d/{demo.thesis}/{each}" for each in actions)]
    return [demo.url + path for path in (*paths, *(f"/r/demo/manage/{each}" for each in manage))]
