"""Sign-in through LDAP or Active Directory."""
