import datetime

import django.contrib.postgres.constraints
import django.db.models.expressions
import django.db.models.functions.comparison
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("contracts", "0014_search_keys"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="contract",
            name="one_contract_a_day",
        ),
        migrations.AddConstraint(
            model_name="contract",
            constraint=django.contrib.postgres.constraints.ExclusionConstraint(
                expressions=[
                    (
                        models.Func(
                            models.Func(
                                models.F("premises"),
                                django.db.models.expressions.CombinedExpression(
                                    models.Func(
                                        models.F("start_date"),
                                        output_field=models.IntegerField(),
                                        template="((%(expressions)s - DATE '2000-01-01') * 2)",
                                    ),
                                    "+",
                                    models.Case(models.When(opens="move_in", then=1), default=0),
                                ),
                                function="point",
                                output_field=models.Field(),
                            ),
                            models.Func(
                                django.db.models.expressions.CombinedExpression(
                                    models.F("premises"), "+", models.Value(0.5)
                                ),
                                django.db.models.functions.comparison.Greatest(
                                    django.db.models.expressions.CombinedExpression(
                                        models.Func(
                                            models.F("start_date"),
                                            output_field=models.IntegerField(),
                                            template="((%(expressions)s - DATE '2000-01-01') * 2)",
                                        ),
                                        "+",
                                        models.Case(
                                            models.When(opens="move_in", then=1), default=0
                                        ),
                                    ),
                                    models.Func(
                                        django.db.models.functions.comparison.Coalesce(
                                            "end_date", models.Value(datetime.date(9999, 12, 31))
                                        ),
                                        output_field=models.IntegerField(),
                                        template="((%(expressions)s - DATE '2000-01-01') * 2)",
                                    ),
                                ),
                                function="point",
                                output_field=models.Field(),
                            ),
                            function="box",
                            output_field=models.Field(),
                        ),
                        "&&",
                    )
                ],
                name="one_contract_a_day",
            ),
        ),
    ]
