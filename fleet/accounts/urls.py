from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from fleet.accounts import sign_in, token_views, unit_views, user_views

sign_in_view = LoginView.as_view(template_name="accounts/sign_in.html", form_class=sign_in.SignInForm)

app_name = "accounts"
urlpatterns = [
    path("sign-in/", sign_in_view, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", sign_in.change_password, name="password"),
    path("tokens/", token_views.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", token_views.revoke, name="revoke-token"),
    path("users/", user_views.user_list, name="users"),
    path("users/new/", user_views.add_user, name="add-user"),
    path("users/<int:pk>/", user_views.edit_user, name="user"),
    path("users/<int:pk>/password/", user_views.reset_password, name="reset-password"),
    path("users/<int:pk>/unlock/", user_views.unlock, name="unlock"),
    path("users/<int:pk>/delete/", user_views.delete_user, name="delete-user"),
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
