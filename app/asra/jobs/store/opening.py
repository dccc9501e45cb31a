"""Open the store that the settings name, and bring its schema up to date."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Connection
from sqlalchemy.exc import ArgumentError, DBAPIError

from asra.jobs.refusals import RefusalError
from asra.jobs.store.database import WRITE_NOTHING, Database
from asra.jobs.store.postgres import PostgresDatabase
from asra.jobs.store.sqlite import SqliteDatabase
from asra.settings import Settings, StartupError, missing_cluster_extra


def open_database(settings: Settings) -> Database:
    url = settings.database_url
    place = "ASRA_DATABASE_URL" if url else f"the data folder {settings.data_dir}"
    try:
        database = PostgresDatabase(url.get_secret_value()) if url else SqliteDatabase(settings.data_dir)
        with database.write() as connection:
            command.upgrade(migrations(connection), "head")
            connection.exec_driver_sql(WRITE_NOTHING)
    except StartupError:
        raise
    except ImportError:
        raise missing_cluster_extra("ASRA_DATABASE_URL") from None
    except (ArgumentError, ValueError):
        raise StartupError("ASRA_DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/NAME") from None
    except CommandError:
        raise StartupError(f"The store in {place} was written by a newer release: upgrade.") from None
    except (OSError, DBAPIError, RefusalError) as error:
        cause = error.__cause__ if isinstance(error, RefusalError) else error
        reason = str(getattr(cause, "orig", cause)).splitlines()[0]
        raise StartupError(f"Cannot open the store in {place}: {reason}") from None
    return database


def migrations(connection: Connection | None = None) -> Config:
    """Alembic's configuration. Its commands run in the transaction of `connection`."""
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config
