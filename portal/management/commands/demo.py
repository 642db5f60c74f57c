from argparse import ArgumentParser
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

from django.conf import settings
from django.db import connections

from portal.demo import logins, processes, samples
from portal.embedded import servers
from portal.management.base import TanebiCommand
from portal.operations.installation import set_up


class Command(TanebiCommand):
    help = "Run everything on this machine with sample data, until interrupted."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def run(self, **options: Any) -> None:
        port = options["port"]
        processes.interrupt_on_termination()
        with suppress(KeyboardInterrupt), ExitStack() as stack:
            stack.enter_context(processes.only_demo(settings.HOME))
            processes.check_port_is_free(port)
            stack.callback(servers.stop, settings.HOME)
            stack.callback(connections.close_all)
            stack.callback(processes.ignore_interrupts)
            servers.start(settings.HOME, broker=True)
            self.tell("Setting up.")
            set_up()
            # Before any page is served, since the demo asks staff for no second factor.
            samples.refuse_real_data()
            fill = partial(samples.fill_once, self.tell)
            children = stack.enter_context(processes.serving(settings.HOME, port, fill))
            self.stdout.write(logins.welcome(f"http://127.0.0.1:{port}"))
            self.stdout.flush()
            processes.watch(children, settings.HOME)
        self.tell("The demo has stopped.")
