from django.contrib.auth.views import LogoutView
from django.urls import path

from fleet.accounts import code_views, sign_in, token_views, unit_views, user_views
from fleet.accounts.directory import views as directory_views

app_name = "accounts"
urlpatterns = [
    path("sign-in/", sign_in.SignInView.as_view(), name="sign-in"),
    path("sign-in/code/", sign_in.give_code, name="sign-in-code"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", sign_in.change_password, name="password"),
    path("codes/", code_views.own_codes, name="codes"),
    path("tokens/", token_views.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", token_views.revoke, name="revoke-token"),
    path("users/", user_views.user_list, name="users"),
    path("users/new/", user_views.add_user, name="add-user"),
    path("users/<int:pk>/", user_views.edit_user, name="user"),
    path("users/<int:pk>/password/", user_views.reset_password, name="reset-password"),
    path("users/<int:pk>/unlock/", user_views.unlock, name="unlock"),
    path("users/<int:pk>/delete/", user_views.delete_user, name="delete-user"),
    path("users/<int:pk>/remove-codes/", user_views.remove_codes, name="remove-codes"),
    path("users/directory/", directory_views.group_list, name="directory"),
    path("users/directory/<int:pk>/delete/", directory_views.delete_group, name="delete-group"),
    path("units/", unit_views.unit_list, name="units"),
]
for kind in unit_views.MODELS:
    urlpatterns += [
        path(f"units/{kind}s/new/", unit_views.edit_unit, {"kind": kind}, name=f"add-{kind}"),
        path(f"units/{kind}s/<int:pk>/", unit_views.edit_unit, {"kind": kind}, name=kind),
        path(
            f"units/{kind}s/<int:pk>/delete/", unit_views.delete_unit, {"kind": kind}, name=f"delete-{kind}"
        ),
    ]
