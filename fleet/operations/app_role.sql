-- Run by psql as a superuser, in FleetLife's database: makes the role fleetlife_app, which owns that
-- database's tables and can do nothing else. It is safe to run again. It needs psql 15 or later.
\set ON_ERROR_STOP on
\getenv password APP_DATABASE_PASSWORD
BEGIN;
SELECT 'CREATE ROLE fleetlife_app' WHERE to_regrole('fleetlife_app') IS NULL \gexec
ALTER ROLE fleetlife_app LOGIN NOSUPERUSER NOCREATEDB NOCREATEROLE PASSWORD :'password';
GRANT USAGE, CREATE ON SCHEMA public TO fleetlife_app;
-- An earlier release made its tables as the superuser. Indexes and sequences follow their table.
SELECT format('ALTER TABLE public.%I OWNER TO fleetlife_app', tablename)
FROM pg_tables WHERE schemaname = 'public' AND tableowner <> 'fleetlife_app' \gexec
COMMIT;
