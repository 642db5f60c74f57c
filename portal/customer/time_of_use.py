"""A business's load against its contract."""

from contextlib import suppress
from datetime import date

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from billing.facts.tariffs import stored_tariffs
from billing.rating.compensation import allowed
from billing.time_of_use.assessment import Assessment
from billing.time_of_use.costing import compare_classes
from billing.time_of_use.warnings import near_limits
from billing.time_of_use.years import begun_by, years_of
from core.months import iso_month
from core.problems import Problem
from portal.customer.access import choose_contract, private
from portal.web.charts import bar_chart


@private
def load(request: HttpRequest) -> HttpResponse:
    (contract, contracts), today = choose_contract(request), timezone.localdate()
    holder = contract.holder
    took_over = holder.since_date or date.min
    years = years_of(holder)
    if not years:
        raise Http404
    begun = begun_by(years, today) or years[:1]
    year = next((each for each in years if str(each.pk) == request.GET.get("year")), begun[-1])
    assessment = Assessment(year, stored_tariffs(), today)
    year = assessment.year
    rule, planned = assessment.rule, year.agreed.planned
    loads = assessment.loads_of(holder)
    billed = {each.month: each.usage for each in loads}
    hourly = [each for each in loads if each.profile]
    shown = next(
        (each for each in hourly if iso_month(each.month) == request.GET.get("month")),
        hourly[-1] if hourly else None,
    )
    limit = allowed(year.max_hourly, rule)
    context = {
        "contract": contract,
        "contracts": [each for each in contracts if each == contract],
        "years": years,
        "year": year,
        "plan": assessment.plan,
        "rule": rule,
        "warnings": [words for _key, words in near_limits(assessment)],
        "loads": [(each, planned.get(each.month)) for each in loads],
        "peak_limit": limit,
        "day_limit": allowed(year.day_volume, rule),
        "shown": shown,
        "hour_chart": shown
        and bar_chart(
            [
                (str(hour) if hour % 3 == 0 else "", None, m3)
                for hour, m3 in enumerate(shown.profile)
            ],
            limit,
        ),
        "month_chart": bar_chart(
            [(str(month.month), planned.get(month), billed.get(month)) for month in year.months]
        ),
        "charges": year.compensations.filter(decided_date__gte=took_over).order_by("pk"),
    }
    with suppress(Problem):
        context["outlook"] = assessment.outlook_for(holder)
        context["classes"] = compare_classes(stored_tariffs(), year) if planned else []
    return render(request, "customer/load.html", context)
