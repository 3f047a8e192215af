server:
  address: 127.0.0.1
  port: 8080

vernal:
  application:
    name: clinic
  datasource:
    url: sqlite:clinic.db
  web:
    supported-locales: [en, de]
  openapi:
    enabled: true
    title: Larkfield Veterinary Clinic

---
vernal:
  config:
    activate:
      on-profile: demo

clinic:
  public-reads: true
  demo-logins:
    - { username: staff, password: staff-demo, role: STAFF }
    - { username: admin, password: admin-demo, role: ADMIN }
