-- Everyone here is made up. The tables are new, so the ids count from 1 in the order of the rows.

insert into specialties (name) values ('dentistry'), ('dermatology'), ('exotics'), ('imaging'), ('surgery');

insert into vets (name) values
  ('Amara Okafor'), ('Benedikt Voss'), ('Ines Carvalho'), ('Mei Tanaka'), ('Rowan Hale');

insert into vets_specialties (vet_id, specialty_id) values
  (1, 'surgery'), (1, 'imaging'), (2, 'dentistry'), (3, 'exotics'), (3, 'dermatology'), (4, 'imaging');

insert into owners (first_name, last_name, address, city, telephone) values
  ('Hanna', 'Albrecht', '14 Mill Lane', 'Larkfield', '01632 960101'),
  ('Tomas', 'Bergström', '3 Orchard Row', 'Larkfield', '01632 960102'),
  ('Priya', 'Chandran', '88 Station Road', 'Weston Marsh', '01632 960103'),
  ('Owen', 'Dunmore', '21 Quarry Hill', 'Larkfield', '01632 960104'),
  ('Lucia', 'Dunmore', '5 Chapel Yard', 'Fenwick', '01632 960105'),
  ('Samir', 'Farouk', '47 Canal Walk', 'Weston Marsh', '01632 960106'),
  ('Greta', 'Halloran', '9 Beech Close', 'Fenwick', '01632 960107'),
  ('Jun', 'Ishikawa', '2 Market Square', 'Larkfield', '01632 960108'),
  ('Noor', 'Malik', '30 Heath View', 'Fenwick', '01632 960109'),
  ('Declan', 'O''Rourke', '61 Ferry Street', 'Weston Marsh', '01632 960110'),
  ('Elodie', 'Perrin', '18 Glebe Way', 'Larkfield', '01632 960111');

insert into pets (owner_id, name, kind, birth_date) values
  (1, 'Biscuit', 'dog', '2019-04-02'),
  (1, 'Minou', 'cat', '2021-09-17'),
  (2, 'Sixten', 'dog', '2016-11-30'),
  (3, 'Mango', 'bird', '2022-02-11'),
  (4, 'Thistle', 'rabbit', '2023-05-21'),
  (5, 'Pepper', 'cat', '2018-07-08'),
  (6, 'Zaytoun', 'reptile', '2015-03-14'),
  (7, 'Bramble', 'dog', '2020-12-05'),
  (7, 'Clover', 'rabbit', '2022-08-29'),
  (8, 'Mochi', 'cat', '2024-01-19'),
  (9, 'Comet', 'dog', '2017-06-23'),
  (10, 'Finn', 'dog', '2021-10-10'),
  (11, 'Praline', 'other', '2024-04-04');

insert into visits (pet_id, vet_id, starts_at, reason) values
  (1, 5, '2025-03-04 09:30:00', 'Yearly vaccination'),
  (1, 2, '2025-10-21 14:00:00', 'Chipped tooth'),
  (2, 3, '2025-06-12 11:00:00', 'Itchy ears'),
  (7, 3, '2025-09-02 15:30:00', 'Check before hibernation');
