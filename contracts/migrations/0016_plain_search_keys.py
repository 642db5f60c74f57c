"""The same keys, with less work for plain text. PostgreSQL 15 cannot alter a generated column."""

import django.contrib.postgres.indexes
import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("contracts", "0015_occupancy_as_a_box"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="customer",
            name="customer_search",
        ),
        migrations.RemoveField(
            model_name="customer",
            name="search_key",
        ),
        migrations.AddField(
            model_name="customer",
            name="search_key",
            field=models.GeneratedField(
                db_persist=True,
                expression=django.db.models.functions.text.Lower(
                    models.Case(
                        models.When(
                            models.Func(
                                django.db.models.functions.text.Concat(
                                    "name",
                                    "kana",
                                    "phone",
                                    "email",
                                    output_field=models.TextField(),
                                ),
                                models.Value("[ぁ-ゖゟ🈀]"),
                                function="textregexeq",
                                output_field=models.BooleanField(),
                            ),
                            then=models.Func(
                                models.Func(
                                    django.db.models.functions.text.Concat(
                                        "name",
                                        "kana",
                                        "phone",
                                        "email",
                                        output_field=models.TextField(),
                                    ),
                                    output_field=models.TextField(),
                                    template="normalize(%(expressions)s, NFKC)",
                                ),
                                models.Value(
                                    "ぁあぃいぅうぇえぉおかがきぎくぐけげこごさざしじすずせぜそぞただちぢっつづてでとどなにぬねのはばぱひびぴふぶぷへべぺほぼぽまみむめもゃやゅゆょよらりるれろゎわゐゑをんゔゕゖ -ー‐‑‒–—―−"
                                ),
                                models.Value(
                                    "ァアィイゥウェエォオカガキギクグケゲコゴサザシジスズセゼソゾタダチヂッツヅテデトドナニヌネノハバパヒビピフブプヘベペホボポマミムメモャヤュユョヨラリルレロヮワヰヱヲンヴヵヶ"
                                ),
                                function="translate",
                                output_field=models.TextField(),
                            ),
                        ),
                        models.When(
                            models.Func(
                                django.db.models.functions.text.Concat(
                                    "name",
                                    "kana",
                                    "phone",
                                    "email",
                                    output_field=models.TextField(),
                                ),
                                models.Value("[^!-~ァ-ヶ々一-鿿 \u3000ー]"),
                                function="textregexeq",
                                output_field=models.BooleanField(),
                            ),
                            then=models.Func(
                                models.Func(
                                    django.db.models.functions.text.Concat(
                                        "name",
                                        "kana",
                                        "phone",
                                        "email",
                                        output_field=models.TextField(),
                                    ),
                                    output_field=models.TextField(),
                                    template="normalize(%(expressions)s, NFKC)",
                                ),
                                models.Value(" -ー‐‑‒–—―−"),
                                models.Value(""),
                                function="translate",
                                output_field=models.TextField(),
                            ),
                        ),
                        default=django.db.models.functions.text.Replace(
                            django.db.models.functions.text.Replace(
                                django.db.models.functions.text.Replace(
                                    django.db.models.functions.text.Replace(
                                        django.db.models.functions.text.Concat(
                                            "name",
                                            "kana",
                                            "phone",
                                            "email",
                                            output_field=models.TextField(),
                                        ),
                                        models.Value(" "),
                                        output_field=models.TextField(),
                                    ),
                                    models.Value("\u3000"),
                                    output_field=models.TextField(),
                                ),
                                models.Value("-"),
                                output_field=models.TextField(),
                            ),
                            models.Value("ー"),
                            output_field=models.TextField(),
                        ),
                    )
                ),
                output_field=models.TextField(),
            ),
        ),
        migrations.AddIndex(
            model_name="customer",
            index=django.contrib.postgres.indexes.GinIndex(
                fields=["search_key"], name="customer_search", opclasses=["gin_trgm_ops"]
            ),
        ),
        migrations.RemoveIndex(
            model_name="premises",
            name="premises_search",
        ),
        migrations.RemoveField(
            model_name="premises",
            name="search_key",
        ),
        migrations.AddField(
            model_name="premises",
            name="search_key",
            field=models.GeneratedField(
                db_persist=True,
                expression=django.db.models.functions.text.Lower(
                    models.Case(
                        models.When(
                            models.Func(
                                "address",
                                models.Value("[ぁ-ゖゟ🈀]"),
                                function="textregexeq",
                                output_field=models.BooleanField(),
                            ),
                            then=models.Func(
                                models.Func(
                                    "address",
                                    output_field=models.TextField(),
                                    template="normalize(%(expressions)s, NFKC)",
                                ),
                                models.Value(
                                    "ぁあぃいぅうぇえぉおかがきぎくぐけげこごさざしじすずせぜそぞただちぢっつづてでとどなにぬねのはばぱひびぴふぶぷへべぺほぼぽまみむめもゃやゅゆょよらりるれろゎわゐゑをんゔゕゖ -ー‐‑‒–—―−"
                                ),
                                models.Value(
                                    "ァアィイゥウェエォオカガキギクグケゲコゴサザシジスズセゼソゾタダチヂッツヅテデトドナニヌネノハバパヒビピフブプヘベペホボポマミムメモャヤュユョヨラリルレロヮワヰヱヲンヴヵヶ"
                                ),
                                function="translate",
                                output_field=models.TextField(),
                            ),
                        ),
                        models.When(
                            models.Func(
                                "address",
                                models.Value("[^!-~ァ-ヶ々一-鿿 \u3000ー]"),
                                function="textregexeq",
                                output_field=models.BooleanField(),
                            ),
                            then=models.Func(
                                models.Func(
                                    "address",
                                    output_field=models.TextField(),
                                    template="normalize(%(expressions)s, NFKC)",
                                ),
                                models.Value(" -ー‐‑‒–—―−"),
                                models.Value(""),
                                function="translate",
                                output_field=models.TextField(),
                            ),
                        ),
                        default=django.db.models.functions.text.Replace(
                            django.db.models.functions.text.Replace(
                                django.db.models.functions.text.Replace(
                                    django.db.models.functions.text.Replace(
                                        "address",
                                        models.Value(" "),
                                        output_field=models.TextField(),
                                    ),
                                    models.Value("\u3000"),
                                    output_field=models.TextField(),
                                ),
                                models.Value("-"),
                                output_field=models.TextField(),
                            ),
                            models.Value("ー"),
                            output_field=models.TextField(),
                        ),
                    )
                ),
                output_field=models.TextField(),
            ),
        ),
        migrations.AddIndex(
            model_name="premises",
            index=django.contrib.postgres.indexes.GinIndex(
                fields=["search_key"], name="premises_search", opclasses=["gin_trgm_ops"]
            ),
        ),
    ]
