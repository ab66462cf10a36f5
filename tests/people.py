"""Two wings and a user of each role. Users are of Wing 6, except the outsider."""

import pytest
from django.test import Client
from rest_framework.test import APIClient

from fleet.accounts.models import Role, Squadron, User, Wing
from fleet.accounts.tokens import issue_token

PASSWORD = "a long test password"


def make_squadron(name, wing_name):
    return Squadron.objects.get_or_create(name=name, wing=Wing.objects.get_or_create(name=wing_name)[0])[0]


def make_user(username, role, squadron=None, wing=None):
    user = User(username=username, role=role, squadron=squadron, wing=squadron.wing if squadron else wing)
    user.set_password(PASSWORD)
    user.save()
    return user


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def api_of(user, read_only=False):
    _, secret = issue_token(user, "test", days=1, read_only=read_only)
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


@pytest.fixture
def squadron(db):
    return make_squadron("601 Squadron", "Wing 6")


@pytest.fixture
def sister_squadron(db):
    return make_squadron("602 Squadron", "Wing 6")


@pytest.fixture
def other_squadron(db):
    return make_squadron("102 Squadron", "Wing 1")


@pytest.fixture
def engineer(squadron):
    return make_user("engineer", Role.ENGINEER, squadron)


@pytest.fixture
def outsider(other_squadron):
    return make_user("outsider", Role.ENGINEER, other_squadron)


@pytest.fixture
def viewer(squadron):
    return make_user("viewer", Role.VIEWER, wing=squadron.wing)


@pytest.fixture
def headquarters(db):
    return make_user("headquarters", Role.HEADQUARTERS)


@pytest.fixture
def facilitator(db):
    return make_user("facilitator", Role.FACILITATOR)


@pytest.fixture
def administrator(db):
    return make_user("administrator", Role.ADMINISTRATOR)
