-- A binary collation, so that names and tags compare as they do on the other databases.
create table users (
  id bigint auto_increment primary key,
  email varchar(254) not null unique,
  username varchar(64) not null unique,
  password_hash varchar(255) not null,
  bio text not null,
  image text not null,
  version integer not null
) collate utf8mb4_bin;

create table follows (
  user_id bigint not null,
  follower_id bigint not null,
  primary key (user_id, follower_id),
  foreign key (user_id) references users (id),
  foreign key (follower_id) references users (id)
);
create index follows_by_follower on follows (follower_id);

create table articles (
  id bigint auto_increment primary key,
  slug varchar(255) not null unique,
  title varchar(255) not null,
  description text not null,
  body mediumtext not null,
  author_id bigint not null,
  created_at datetime(3) not null,
  updated_at datetime(3) not null,
  version integer not null,
  foreign key (author_id) references users (id)
) collate utf8mb4_bin;
create index articles_by_author on articles (author_id);

create table article_tags (
  id bigint auto_increment primary key,
  article_id bigint not null,
  name varchar(64) not null,
  unique (article_id, name),
  foreign key (article_id) references articles (id) on delete cascade
) collate utf8mb4_bin;
create index article_tags_by_name on article_tags (name);

create table favorites (
  article_id bigint not null,
  user_id bigint not null,
  primary key (article_id, user_id),
  foreign key (article_id) references articles (id) on delete cascade,
  foreign key (user_id) references users (id)
);
create index favorites_by_user on favorites (user_id);

create table comments (
  id bigint auto_increment primary key,
  article_id bigint not null,
  author_id bigint not null,
  body text not null,
  created_at datetime(3) not null,
  foreign key (article_id) references articles (id) on delete cascade,
  foreign key (author_id) references users (id)
) collate utf8mb4_bin;
create index comments_by_article on comments (article_id);
