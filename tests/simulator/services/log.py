"""The product holds a bad record and goes on, so some crashes show only in its log."""

import logging
from contextlib import contextmanager


@contextmanager
def keeping_errors(errors):
    handler = logging.Handler(logging.ERROR)
    handler.emit = errors.append
    logging.getLogger().addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)
