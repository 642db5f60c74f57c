"""Keeps every import path of a release working, with a DeprecationWarning. Our code uses none.

A line of the table is an old path and its new one. `module:name` is a name that left its module,
and its new home has a `:name` only if that changed too.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

_TABLE = """
billing.adoption.models:PastUsage billing.facts.past_usage
billing.advice.changes billing.advice.bill_changes
billing.advice.working_off billing.advice.what_if_queue
billing.announcements.models billing.facts.announcements
billing.announcements.scheduling billing.prices.announcements.scheduling
billing.announcements.telling billing.prices.announcements.letters
billing.announcements.words billing.prices.announcements.words
billing.announcements.words:price_lines billing.prices.announcements.price_words
billing.bills.accounts billing.runs.accounts
billing.bills.accounts:Recheck billing.runs.accounts:OpenRecheck
billing.bills.accounts:load_accounts billing.runs.loading
billing.bills.accounts:load_history billing.runs.loading
billing.bills.bases billing.books.bases
billing.bills.billing billing.runs.billing
billing.bills.checks billing.runs.checks
billing.bills.drafting billing.runs.drafting
billing.bills.explaining billing.documents.explanations
billing.bills.history billing.books.history
billing.bills.invoice billing.documents.invoice
billing.bills.issuing billing.runs.issuing
billing.bills.issuing:BILL_CANCELLED billing.books.bills
billing.bills.issuing:BILL_READY billing.books.bills
billing.bills.models billing.books.bills
billing.bills.phrases billing.documents.phrases
billing.bills.pricing billing.runs.pricing
billing.bills.printing billing.documents.print_batch
billing.bills.statement billing.documents.statement
billing.business.capacities billing.runs.capacities
billing.business.columns billing.time_of_use.columns
billing.business.conditions billing.time_of_use.conditions
billing.business.contract_import billing.time_of_use.contract_import
billing.business.costing billing.time_of_use.costing
billing.business.importing billing.time_of_use.importing
billing.business.load billing.time_of_use.load
billing.business.models billing.facts.contract_years
billing.business.stamps billing.time_of_use.stamps
billing.business.years billing.time_of_use.years
billing.changes.electricity billing.payments.electricity
billing.changes.models billing.facts.plans
billing.changes.plans billing.prices.plan_changes
billing.changes.statements billing.payments.joint_statements
billing.changes.timeline billing.facts.timeline
billing.collections.debts billing.receivables.debts
billing.collections.deciding billing.collections.decisions
billing.collections.letters billing.documents.letters
billing.collections.models billing.receivables.cases
billing.collections.models:Notice billing.notices.models
billing.collections.notices billing.notices.giving
billing.collections.notices:confirm_mailed billing.collections.sent_notices
billing.collections.notices:mark_sent billing.collections.sent_notices
billing.collections.pausing billing.collections.pauses
billing.collections.withdrawing billing.receivables.case_review
billing.compensation.assessing billing.time_of_use.assessment
billing.compensation.deciding billing.time_of_use.compensation
billing.compensation.models billing.books.compensation
billing.compensation.warning billing.time_of_use.warnings
billing.corrections.models billing.books.corrections
billing.corrections.previews billing.runs.previews
billing.corrections.rebilling billing.metering.corrections
billing.corrections.requesting billing.books.rechecks
billing.corrections.requesting:Why core.reasons
billing.deposits.keeping billing.collections.deposits
billing.deposits.models billing.books.money.deposits
billing.deposits.tending billing.collections.daily_deposits
billing.enquiries.answering billing.advice.enquiries
billing.enquiries.models billing.advice.models
billing.exports billing.reports.exports
billing.holds.models billing.runs.holds
billing.holds.recording billing.runs.hold_updates
billing.ledger.balances billing.books.balances
billing.ledger.models billing.books.ledger
billing.ledger.models:Account billing.books.ledger:LedgerAccount
billing.ledger.posting billing.books.posting
billing.letters billing.notices.mail
billing.metering.models billing.facts.readings
billing.paper billing.notices.paper
billing.payments.bank.accounts billing.books.money.bank_accounts
billing.payments.bank.kana billing.books.money.kana
billing.payments.bank.models billing.books.money.bank_files
billing.payments.bank.results:Asked billing.payments.bank.asked
billing.payments.bank.zengin billing.books.money.zengin
billing.payments.cards.charging:LEAST_YEN billing.receivables.ways_to_pay
billing.payments.cards.charging:PATIENCE billing.payments.cards.outcomes
billing.payments.cards.gateway:Intent billing.payments.cards.answers
billing.payments.cards.gateway:SavedCard billing.payments.cards.answers
billing.payments.cards.gateway:State billing.payments.cards.answers
billing.payments.cards.models billing.books.money.card_charges
billing.payments.choice billing.receivables.ways_to_pay
billing.payments.importing:sole_retailer_id billing.payments.placing
billing.payments.models billing.books.money.payments
billing.payments.receipts billing.documents.receipts
billing.payments.stores.printing billing.documents.slips
billing.prices.fuels billing.facts.fuels
billing.prices.models billing.facts.prices
billing.prices.reading billing.prices.files
billing.prices.stored billing.facts.tariffs
billing.rating.charges:NotPriced billing.rating.period
billing.rating.charges:tax_within billing.rating.tax
billing.rating.working billing.rating.steps
billing.receivables.extras billing.books.extras
billing.receivables.models billing.books.open_items
billing.receivables.working_out billing.books.replay
billing.receivables.working_out:Debt billing.rating.settlement
billing.rounds.models billing.metering.rounds.models
billing.rounds.opening billing.metering.rounds.opening
billing.rounds.progress billing.metering.rounds.progress
billing.rounds.self_readings billing.metering.rounds.self_readings
billing.rounds.sheets billing.metering.rounds.sheets
billing.runs.running billing.runs.chunks
contracts.importing:new_meter contracts.import_batch
contracts.requests.models contracts.models.requests
core.audit core.history
core.db:M core.bulk
core.db:Pending core.bulk
core.db:analyze core.bulk
core.db:copy_rows core.bulk
core.db:reserve_ids core.bulk
core.tables.reader:Column core.tables.columns
portal.accounts.adapter portal.logins.adapter
portal.accounts.claims portal.logins.claims
portal.accounts.forms portal.logins.forms
portal.accounts.models portal.logins.models
portal.accounts.reach portal.logins.reach
portal.accounts.roles portal.logins.roles
portal.accounts.second_factor portal.logins.second_factor
portal.accounts.views portal.logins.views
portal.api.accounts portal.api.payments
portal.api.errors:error_response portal.web.error_pages
portal.api.errors:no_such_route portal.web.error_pages
portal.api.models portal.logins.models
portal.api.models:Replay portal.operations.models
portal.api.replays:KEPT_FOR portal.operations.expiring:REPLAYS_KEPT_FOR
portal.api.replays:forget_old_replays portal.operations.expiring
portal.api.tokens:issue portal.logins.tokens
portal.bank_forms portal.forms.bank_accounts
portal.bank_forms:AccountForm portal.forms.bank_accounts:BankAccountForm
portal.charts portal.web.charts
portal.customer.business portal.customer.time_of_use
portal.customer.safety.pages:BookingForm portal.forms.safety
portal.demo.business portal.demo.time_of_use
portal.downloads portal.web.downloads
portal.exports portal.operations.exports
portal.fields portal.forms.fields
portal.installation portal.operations.installation
portal.language portal.web.language
portal.mail billing.documents.mail
portal.operations.policies portal.web.policies
portal.request_forms.applications portal.forms.applications
portal.request_forms.base portal.forms.requests
portal.request_forms.changes portal.forms.changes
portal.request_forms.contact portal.forms.contact
portal.request_forms.safety portal.forms.safety
portal.staff.admins.base portal.staff.base.admins
portal.staff.admins.base:ReasonForm portal.staff.base.admins:ChangeReasonForm
portal.staff.admins.bills portal.staff.bills.admins
portal.staff.admins.collections portal.staff.collections.admins
portal.staff.admins.contracts portal.staff.customers.admins
portal.staff.admins.contracts:RECENT portal.staff.base.history
portal.staff.admins.contracts:history_of portal.staff.base.history
portal.staff.admins.listings portal.staff.base.listings
portal.staff.admins.metering portal.staff.metering.admins
portal.staff.admins.payments portal.staff.payments.admins
portal.staff.admins.payments:BatchAdmin portal.staff.banks.admins
portal.staff.admins.payments:CardChargeAdmin portal.staff.cards.admins
portal.staff.admins.payments:LISTING portal.staff.base.admins
portal.staff.admins.payments:MoneyAdmin portal.staff.base.admins
portal.staff.admins.payments:SHOWN_FAILURES portal.staff.banks.admins
portal.staff.admins.payments:StoreSettingsAdmin portal.staff.banks.admins
portal.staff.admins.places portal.staff.customers.place_admins
portal.staff.admins.prices portal.staff.prices.admins
portal.staff.admins.roles portal.staff.logins.role_admins
portal.staff.admins.system portal.staff.logins.admins
portal.staff.admins.system:MessageAdmin portal.staff.mail.admins
portal.staff.admins.system:ScheduledJobAdmin portal.staff.system.admins
portal.staff.admins.terms portal.staff.terms.admins
portal.staff.business.admins portal.staff.time_of_use.admins
portal.staff.business.tasks portal.staff.time_of_use.tasks
portal.staff.business.urls portal.staff.time_of_use.urls
portal.staff.desk:Tile portal.staff.work
portal.staff.enquiries portal.staff.customers.enquiries
portal.staff.enquiries:EnquiryAdmin portal.staff.customers.admins
portal.staff.links portal.staff.base.links
portal.staff.models portal.oversight.uploads
portal.staff.oversight.approving portal.staff.oversight.tasks
portal.staff.oversight.approving:TwoPersonAction portal.staff.base.tasks
portal.staff.oversight.models portal.oversight.models
portal.staff.oversight.trail portal.oversight.trail
portal.staff.requests.steps:DayForm portal.staff.base.forms
portal.staff.requests.steps:PastDayForm portal.staff.base.forms
portal.staff.routes portal.staff.base.routes
portal.staff.story portal.staff.customers.story
portal.staff.tasks.areas portal.staff.metering.areas
portal.staff.tasks.areas:AreaForm portal.staff.base.areas
portal.staff.tasks.bank portal.staff.banks.tasks
portal.staff.tasks.base portal.staff.base.tasks
portal.staff.tasks.base:NoteForm portal.staff.base.forms
portal.staff.tasks.base:ReasonForm portal.staff.base.forms
portal.staff.tasks.base:StaffView portal.staff.base.views
portal.staff.tasks.base:Task portal.staff.base.tasks:StaffTask
portal.staff.tasks.bills portal.staff.bills.tasks
portal.staff.tasks.collections portal.staff.collections.cases
portal.staff.tasks.deposits portal.staff.payments.deposits
portal.staff.tasks.faults portal.staff.metering.faults
portal.staff.tasks.files portal.staff.base.files
portal.staff.tasks.files:Invoice portal.staff.bills.documents
portal.staff.tasks.files:MAX_UPLOAD_BYTES portal.web.body_limits
portal.staff.tasks.files:PersonalData portal.staff.customers.tasks
portal.staff.tasks.files:RoundSheet portal.staff.metering.sheets
portal.staff.tasks.methods portal.staff.payments.methods
portal.staff.tasks.pauses portal.staff.collections.pauses
portal.staff.tasks.payments portal.staff.payments.tasks
portal.staff.tasks.payments:AmountForm portal.staff.base.forms
portal.staff.tasks.payments:ReceivedForm portal.staff.base.forms
portal.staff.tasks.payments:amount_field portal.staff.base.forms
portal.staff.tasks.posting portal.staff.collections.printing
portal.staff.tasks.prices portal.staff.prices.tasks
portal.staff.tasks.prices:plan_choices portal.staff.base.forms
portal.staff.tasks.printing portal.staff.bills.printing
portal.staff.tasks.readings portal.staff.metering.readings
portal.staff.tasks.refunds portal.staff.payments.refunds
portal.staff.tasks.reports portal.staff.bills.books
portal.staff.tasks.secrets portal.staff.logins.tasks
portal.staff.tasks.secrets:IssueCode portal.staff.customers.tasks
portal.staff.tasks.terms portal.staff.terms.tasks
portal.staff.tasks.terms:MOST_BYTES contracts.terms.files
portal.workflows.business portal.workflows.time_of_use
portal.workflows.requests.changing billing.requests.changing
portal.workflows.requests.changing:change_name portal.workflows.requests.deciding
portal.workflows.requests.changing:join_statement contracts.requests.changes
portal.workflows.requests.changing:leave_statement contracts.requests.changes
portal.workflows.requests.checks contracts.requests.checks
portal.workflows.requests.deciding:refuse billing.requests.answering
portal.workflows.requests.deposits billing.requests.deposits
portal.workflows.requests.deposits:is_owed_back contracts.requests.deposits
portal.workflows.requests.disclosure billing.requests.disclosure
portal.workflows.requests.documents billing.requests.documents
portal.workflows.requests.ending billing.requests.ending
portal.workflows.requests.ending:forward_post contracts.requests.endings
portal.workflows.requests.finishing:has_begun billing.requests.changing
portal.workflows.requests.finishing:move_first_day contracts.requests.starts
portal.workflows.requests.offers billing.requests.offers
portal.workflows.requests.offers:choice_name contracts.requests.choices
portal.workflows.requests.offers:choices_within contracts.requests.choices
portal.workflows.requests.offers:contracting_of contracts.requests.choices
portal.workflows.requests.offers:edition_for contracts.requests.choices
portal.workflows.requests.starting billing.requests.starting
portal.workflows.requests.starting:Site contracts.requests.starts
portal.workflows.requests.starting:way_in portal.workflows.requests.welcoming
portal.workflows.requests.submitting:TIME_TO_CONFIRM contracts.requests.submission
portal.workflows.requests.submitting:confirm billing.requests.answering
portal.workflows.requests.submitting:prepare contracts.requests.submission
portal.workflows.requests.telling billing.requests.letters
portal.workflows.requests.telling:key_in contracts.requests.links
portal.workflows.requests.telling:outcome contracts.requests.outcomes
portal.workflows.requests.telling:status_path contracts.requests.links
portal.workflows.requests.validity contracts.requests.validity
portal.workflows.requests.validity:check_request billing.requests.answering
portal.workflows.requests.validity:other_sites contracts.requests.changes
portal.workflows.requests.withdrawing:can_withdraw contracts.requests.withdrawal
portal.workflows.requests.withdrawing:record_delivery contracts.requests.withdrawal
safety.duties.working_out safety.duties.due_dates
"""
MOVED = dict(line.split() for line in _TABLE.strip().splitlines())

# By the module that answers to the old path today: the names that it must send on.
_LEFT: dict[str, dict[str, str]] = defaultdict(dict)
for _old in MOVED:
    _module, _, _name = _old.partition(":")
    if _name:
        _LEFT[MOVED.get(_module, _module)][_name] = _old
_PATHS = [old.split(".") for old in MOVED if ":" not in old]
# Those that have lost a module, at any depth. Some are gone themselves.
_PACKAGES = {".".join(parts[:depth]) for parts in _PATHS for depth in range(1, len(parts))}


def _warn(old: str, new: str) -> None:
    warnings.warn(f"{old} is now {new}.", DeprecationWarning, stacklevel=3)


def _send_on(module: ModuleType, name: str) -> object:
    """A module's `__getattr__`."""
    left, child = _LEFT.get(module.__name__, {}), f"{module.__name__}.{name}"
    if old := left.get(name):
        home, _, new_name = MOVED[old].partition(":")
        _warn(old.replace(":", "."), f"{home}.{new_name or name}")
        return getattr(import_module(home), new_name or name)
    if new := MOVED.get(child):
        _warn(child, new)
        return vars(module).setdefault(name, import_module(new))
    if child in _PACKAGES:
        return import_module(child)
    if name == "__all__" and left:
        return [*(each for each in vars(module) if not each.startswith("_")), *left]
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


def _have_it_send_on(module: ModuleType) -> None:
    vars(module)["__getattr__"] = partial(_send_on, module)


class _SendsOn(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _have_it_send_on(module)


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, self)
        if name not in _LEFT and name not in _PACKAGES:
            return None
        spec = PathFinder.find_spec(name, path)
        # A folder that an upgrade left behind, with only bytecode in it, has no origin.
        if spec is None or spec.origin is None:
            return ModuleSpec(name, self, is_package=True)
        spec.loader = _SendsOn(name, spec.origin)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        """An old module's path gets the very same module, so that patching through it works.

        A single name that has left its module must be patched in its new home.
        """
        if new := MOVED.get(module.__name__):
            _warn(module.__name__, new)
            sys.modules[module.__name__] = import_module(new)
        else:
            _have_it_send_on(module)


sys.meta_path.insert(0, _Finder())
# The packages whose own import has led here.
for _name in _PACKAGES & sys.modules.keys():
    _have_it_send_on(sys.modules[_name])
