from django.core.management import call_command


def test_the_migrations_match_the_models_and_django_finds_no_fault(db):
    call_command("makemigrations", "--check", "--dry-run")
    call_command("check", "--fail-level", "WARNING")
