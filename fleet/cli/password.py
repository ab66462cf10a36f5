"""`fleetlife password USER`"""

import argparse

from fleet.cli.project import open_project
from fleet.operations.errors import OperatorError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("user", help="the user name; the first administrator's is admin")
    parser.add_argument("--remove-codes", action="store_true", help="also remove their one-time codes")


def run(arguments: argparse.Namespace) -> int:
    open_project()
    from fleet.accounts import codes, people
    from fleet.accounts.models import User
    from fleet.audit.trail import at_the_command_line

    user = User.objects.filter(username=arguments.user).first() if arguments.user.isprintable() else None
    if user is None:
        names = ", ".join(people.administrators().values_list("username", flat=True))
        remedy = f"The administrators are: {names}." if names else "The first start makes an administrator."
        raise OperatorError("unknown-user", f"There is no user {arguments.user!r}. {remedy}")
    password = people.random_password()
    with at_the_command_line():
        people.reset_password(user, password)
        if arguments.remove_codes:
            codes.turn_off(user)
    print(f"User name: {user.username}\nPassword:  {password}")
    if not user.is_active:
        print("This user may not sign in until an administrator allows it, under Users.")
    return 0
