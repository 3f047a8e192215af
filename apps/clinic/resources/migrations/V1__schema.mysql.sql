create table owners (
  id integer auto_increment primary key,
  first_name varchar(40) not null,
  last_name varchar(40) not null,
  address varchar(80) not null,
  city varchar(40) not null,
  telephone varchar(21) not null,
  version integer not null default 0
) character set utf8mb4;
create index owners_last_name on owners (last_name);

create table pets (
  id integer auto_increment primary key,
  owner_id integer not null,
  name varchar(30) not null,
  kind varchar(10) not null,
  birth_date date not null,
  has_photo boolean not null default false,
  foreign key (owner_id) references owners (id)
) character set utf8mb4;
create index pets_owner on pets (owner_id);

create table pet_photos (
  pet_id integer primary key,
  content_type varchar(20) not null,
  content mediumblob not null,
  foreign key (pet_id) references pets (id)
) character set utf8mb4;

create table vets (
  id integer auto_increment primary key,
  name varchar(60) not null
) character set utf8mb4;

create table specialties (
  name varchar(30) primary key
) character set utf8mb4;

create table vets_specialties (
  vet_id integer not null,
  specialty_id varchar(30) not null,
  primary key (vet_id, specialty_id),
  foreign key (vet_id) references vets (id),
  foreign key (specialty_id) references specialties (name)
) character set utf8mb4;

create table visits (
  id integer auto_increment primary key,
  pet_id integer not null,
  vet_id integer not null,
  starts_at datetime(3) not null,
  reason varchar(200) not null,
  unique (vet_id, starts_at),
  foreign key (pet_id) references pets (id),
  foreign key (vet_id) references vets (id)
) character set utf8mb4;
create index visits_pet on visits (pet_id);

create table reminders (
  id integer auto_increment primary key,
  visit_id integer not null unique,
  due_at datetime(3) not null,
  sent boolean not null,
  foreign key (visit_id) references visits (id)
) character set utf8mb4;
create index reminders_due on reminders (sent, due_at);

create table audit_entries (
  id integer auto_increment primary key,
  happened_at datetime(3) not null,
  actor varchar(50),
  action varchar(30) not null,
  subject_id integer not null
) character set utf8mb4;

create table users (
  username varchar(50) primary key,
  password varchar(200) not null,
  enabled boolean not null
) character set utf8mb4;

create table authorities (
  username varchar(50) not null,
  authority varchar(50) not null,
  primary key (username, authority),
  foreign key (username) references users (username)
) character set utf8mb4;
