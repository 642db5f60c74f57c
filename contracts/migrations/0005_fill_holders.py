"""Works out each contract's holders from its name changes."""

from django.db import migrations

# In the order in which they held it. A name change's customer is the one who passed it on.
HOLDERS = """
INSERT INTO contracts_holder (contract_id, customer_id, since_date, until_date)
SELECT contract_id, customer_id, lag(until_date) OVER w, until_date FROM (
    SELECT r.contract_id, r.customer_id, done.step,
           max(r.effective_date) OVER (PARTITION BY r.contract_id ORDER BY done.step) AS until_date
    FROM contracts_request r, LATERAL (
        SELECT min(id) AS step FROM contracts_step WHERE request_id = r.id AND state = 'done'
    ) done WHERE r.kind = 'name_change' AND r.state = 'done'
    UNION ALL SELECT id, customer_id, NULL, NULL FROM contracts_contract
) held WINDOW w AS (PARTITION BY contract_id ORDER BY step NULLS LAST)
ORDER BY contract_id, step NULLS LAST
"""

FORWARDING = """
UPDATE contracts_holder h SET forward_postcode = r.postcode, forward_address = r.address
FROM contracts_request r JOIN contracts_customer c ON c.id = r.customer_id
WHERE r.contract_id = h.contract_id AND r.customer_id = h.customer_id AND r.kind = 'move_out'
  AND r.state IN ('accepted', 'done') AND r.address <> '' AND r.address = c.mail_address
"""


class Migration(migrations.Migration):
    dependencies = [("contracts", "0004_holders")]
    operations = [migrations.RunSQL([HOLDERS, FORWARDING])]
