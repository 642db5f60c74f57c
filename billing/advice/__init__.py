"""Why a bill changed, and what another plan or price would have cost."""
