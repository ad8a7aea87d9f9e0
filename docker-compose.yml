# POSTGRES_PASSWORD=... docker compose up --build
# The first start prints the administrator's token and a link that sets their password.
services:
  service:
    build: .
    restart: unless-stopped
    # Longer than the minute that running requests are given to finish.
    stop_grace_period: 70s
    ports:
      - "${FATIGUE_BIND:-127.0.0.1:8000}:8000"
    environment:
      FATIGUE_DATABASE_URL: postgresql://fatigue@database:5432/fatigue
      # Apart from the URL, so that any character may be in it.
      PGPASSWORD: "${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a secret of your own}"
      FATIGUE_ADMIN_TOKEN: "${FATIGUE_ADMIN_TOKEN:-}"
      FATIGUE_PUBLIC_READ: "${FATIGUE_PUBLIC_READ:-}"
      FATIGUE_PUBLIC_URL: "${FATIGUE_PUBLIC_URL:-}"
      FATIGUE_PROXIES: "${FATIGUE_PROXIES:-}"
      FATIGUE_SESSION_HOURS: "${FATIGUE_SESSION_HOURS:-}"
    depends_on:
      database:
        condition: service_healthy

  database:
    # Another major version cannot open the volume, and another Debian sorts text differently.
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: fatigue
      POSTGRES_DB: fatigue
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a secret of your own}"
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fatigue"]
      interval: 5s
      retries: 12

volumes:
  database:
