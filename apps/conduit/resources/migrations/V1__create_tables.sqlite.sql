create table users (
  id integer primary key autoincrement,
  email varchar(254) not null unique,
  username varchar(64) not null unique,
  password_hash varchar(255) not null,
  bio text not null,
  image text not null,
  version integer not null
);

create table follows (
  user_id integer not null,
  follower_id integer not null,
  primary key (user_id, follower_id),
  foreign key (user_id) references users (id),
  foreign key (follower_id) references users (id)
);
create index follows_by_follower on follows (follower_id);

create table articles (
  id integer primary key autoincrement,
  slug varchar(255) not null unique,
  title varchar(255) not null,
  description text not null,
  body text not null,
  author_id integer not null,
  created_at timestamp not null,
  updated_at timestamp not null,
  version integer not null,
  foreign key (author_id) references users (id)
);
create index articles_by_author on articles (author_id);

create table article_tags (
  id integer primary key autoincrement,
  article_id integer not null,
  name varchar(64) not null,
  unique (article_id, name),
  foreign key (article_id) references articles (id) on delete cascade
);
create index article_tags_by_name on article_tags (name);

create table favorites (
  article_id integer not null,
  user_id integer not null,
  primary key (article_id, user_id),
  foreign key (article_id) references articles (id) on delete cascade,
  foreign key (user_id) references users (id)
);
create index favorites_by_user on favorites (user_id);

create table comments (
  id integer primary key autoincrement,
  article_id integer not null,
  author_id integer not null,
  body text not null,
  created_at timestamp not null,
  foreign key (article_id) references articles (id) on delete cascade,
  foreign key (author_id) references users (id)
);
create index comments_by_article on comments (article_id);
