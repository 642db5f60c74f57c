"""Routes to the staff's tasks."""

from typing import Any

from django.contrib import admin
from django.urls import URLPattern, path

from portal.staff.base import files
from portal.staff.base.views import StaffView


def page(name: str, view: type[StaffView], *, keyed: bool = False, **options: Any) -> URLPattern:
    route = name.replace("_", "-") + ("/<int:pk>/" if keyed else "/")
    return path(route, admin.site.admin_view(view.as_view(**options)), name=name)


def upload(name: str, importer: Any, title: Any, permission: str, **options: Any) -> URLPattern:
    options |= {"importer": importer, "title": title, "permission": permission, "kind": name}
    return page(f"upload_{name}", files.UploadFile, **options)


def export(what: str, permission: str, **options: Any) -> URLPattern:
    return page(f"export_{what}", files.Export, what=what, permission=permission, **options)
