from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from billing.advice.enquiries import answer
from billing.advice.models import Enquiry
from core.reasons import Why
from portal.staff.base.tasks import Action


class AnswerForm(forms.Form):
    answer = forms.CharField(
        label=_("answer"),
        max_length=4000,
        widget=forms.Textarea({"rows": 8}),
        help_text=_("The customer sees this."),
    )


class Answer(Action):
    title = _("Answer the enquiry")
    permission = "billing.change_enquiry"
    model = Enquiry
    form_class = AnswerForm

    def get_context_data(self, **values: Any) -> dict[str, Any]:
        self.intro = self.record.question
        return super().get_context_data(**values)

    def act(self, data: dict[str, Any], on: date, why: Why) -> None:
        answer(self.record, data["answer"], on, why.user_id)
