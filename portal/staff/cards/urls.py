from portal.staff.base.routes import page
from portal.staff.cards import tasks

urlpatterns = [
    page("reconcile_cards", tasks.ReconcileCards),
    page("close_difference", tasks.CloseDifference, keyed=True),
    page("call_off_charge", tasks.CallOffCharge, keyed=True),
]
