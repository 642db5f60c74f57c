"""Why a bill changed, what another plan or price would cost, and customers' enquiries."""
