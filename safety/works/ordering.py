"""A customer's own order. Staff may take one from anyone who has the owner's consent."""

from datetime import date

from django.db import transaction

from contracts.models.contracts import SINCE_NAME_CHANGE
from core.problems import Problem, gettext_noop
from safety.occupancy import check_still_there
from safety.works.carrying_out import order
from safety.works.models import Job


@transaction.atomic
def order_as_customer(job: Job, total: int, on: date) -> None:
    """An estimate stays its applicant's to read, but the premises may now be another's."""
    if not (job.contract and Job.objects.filter(SINCE_NAME_CHANGE, pk=job.pk).exists()):
        raise Problem(gettext_noop("This is only for a contract that is being supplied."))
    check_still_there(job.contract, on)
    order(job, total, on)
