vernal:
  datasource:
    url: 'sqlite::memory:'
