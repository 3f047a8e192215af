vernal:
  datasource:
    url: sqlite:APP_NAME.db
