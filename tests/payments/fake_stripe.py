"""Runs localstripe on loopback alone, with nothing kept on disk."""

import sys

from aiohttp import web
from localstripe import resources


def main(port):
    resources.Store.dump_to_disk = lambda self: None
    confirm = resources.PaymentIntent._api_confirm
    # Stripe takes off_session when confirming. localstripe takes it only when creating.
    resources.extra_apis[:] = [
        (method, url, (lambda off_session=None, **data: confirm(**data)) if f == confirm else f)
        for method, url, f in resources.extra_apis
    ]
    from localstripe.server import app

    web.run_app(app, host="127.0.0.1", port=port)


if __name__ == "__main__":
    main(int(sys.argv[1]))
