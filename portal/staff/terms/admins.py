from typing import Any

from django.contrib import admin
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from billing.facts.announcements import Announcement
from billing.notices.models import Notice
from contracts.models import TermsFile
from core import wording
from portal.staff.base.admins import ReadOnlyAdmin, column
from portal.staff.base.links import Link, task, tasks_on


@admin.register(Announcement)
class AnnouncementAdmin(ReadOnlyAdmin):
    shows_people = False
    list_display = ("title", "effective_date", "told", "untold", "withdrawn_date")
    fields = (*list_display, "edition", "summary", "created_by", "created_at")
    ordering = ("-pk",)

    told = column("sent", _("Notices sent"), wording.number)
    untold = column("unsent", _("Not yet sent or posted"), wording.number)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        of_change = Q(notices__kind=Notice.Kind.TERMS_CHANGE)
        counted: QuerySet[Any] = (
            super()
            .get_queryset(request)
            .annotate(
                sent=Count("notices", filter=of_change & Q(notices__sent_date__isnull=False)),
                unsent=Count(
                    "notices", filter=Q(notices__sent_date=None, notices__withdrawn=False)
                ),
            )
        )
        return counted

    def list_links(self) -> list[Link]:
        return [task("schedule_edition")]

    def record_links(self, record: Announcement) -> list[Link]:
        is_coming = not record.withdrawn_date and record.effective_date > timezone.localdate()
        return tasks_on(record.pk, withdraw_edition=is_coming)


@admin.register(TermsFile)
class TermsFileAdmin(ReadOnlyAdmin):
    shows_people = False
    list_display = ("retailer", "title", "effective_date", "assumed")
    fields = ("retailer", "title", "effective_date", "assumptions", "created_at", "text")

    retailer = column("edition.retailer.name", _("retailer"))
    title = column("edition.title", _("supply terms"))
    effective_date = column("edition.effective_date", _("in force from"), wording.long_date)
    assumed = column(
        "edition.assumptions", _("assumptions"), lambda a: _("Has assumed figures") if a else "—"
    )
    assumptions = column("edition.assumptions", _("assumptions"), lambda a: " ".join(a) or "—")
    text = column("source", _("terms file"), lambda source: format_html("<pre>{}</pre>", source))

    def list_links(self) -> list[Link]:
        return [task("schedule_edition")]
