const address = (prefix = "") =>
  [
    `${prefix}address:string:max=70:null`,
    `${prefix}city:string:max=40:null`,
    `${prefix}state:string:max=40:null`,
    `${prefix}country:string:max=40:null`,
    `${prefix}postal_code:string:max=10:null`,
  ].join(" ");
const phones = "phone:string:max=24:null fax:string:max=24:null";
const money = "decimal:precision=10:scale=2";

/** The generator commands that model Chinook's 11 tables. PlaylistTrack is the join table of a many-to-many. */
export const CHINOOK_COMMANDS = [
  "app music sales",
  "model music/Artist name:string:max=120:null --id int",
  "model music/Album title:string:max=160 artist:fk=music/Artist:related=albums --id int",
  "model music/Genre name:string:max=120:null --id int",
  "model music/MediaType name:string:max=120:null --id int",
  `model music/Track name:string:max=200 album:fk=music/Album:null:related=tracks media_type:fk=music/MediaType genre:fk=music/Genre:null:on_delete=set_null composer:string:max=220:null milliseconds:int:min=0 bytes:int:null unit_price:${money} --id int`,
  "model music/Playlist name:string:max=120:null tracks:m2m=music/Track:related=playlists --id int",
  `model sales/Employee last_name:string:max=20 first_name:string:max=20 title:string:max=30:null reports_to:fk=sales/Employee:null:on_delete=set_null:related=reports birth_date:datetime:null hire_date:datetime:null ${address()} ${phones} email:string:max=60:null --id int`,
  `model sales/Customer first_name:string:max=40 last_name:string:max=20 company:string:max=80:null ${address()} ${phones} email:string:max=60 --id int`,
  "field sales/Customer support_rep:null:on_delete=set_null:related=customers --to sales/Employee",
  `model sales/Invoice customer:fk=sales/Customer:related=invoices invoice_date:datetime:index ${address("billing_")} total:${money} --id int`,
  `model sales/InvoiceLine invoice:fk=sales/Invoice:on_delete=cascade:related=lines track:fk=music/Track unit_price:${money} quantity:int:min=1 --id int`,
];

/** Each CSV file of the sample data with what it fills, parents first. */
export const CHINOOK_TABLES = [
  { file: "Artist.csv", target: "music/Artist", table: "tbl_music_artist", rows: 275 },
  { file: "Album.csv", target: "music/Album", table: "tbl_music_album", rows: 347 },
  { file: "Genre.csv", target: "music/Genre", table: "tbl_music_genre", rows: 25 },
  { file: "MediaType.csv", target: "music/MediaType", table: "tbl_music_media_type", rows: 5 },
  { file: "Track.csv", target: "music/Track", table: "tbl_music_track", rows: 3503 },
  { file: "Playlist.csv", target: "music/Playlist", table: "tbl_music_playlist", rows: 18 },
  {
    file: "PlaylistTrack.csv",
    target: "music/Playlist.tracks",
    table: "tbl_music_playlist_tracks",
    rows: 8715,
  },
  { file: "Employee.csv", target: "sales/Employee", table: "tbl_sales_employee", rows: 8 },
  { file: "Customer.csv", target: "sales/Customer", table: "tbl_sales_customer", rows: 59 },
  { file: "Invoice.csv", target: "sales/Invoice", table: "tbl_sales_invoice", rows: 412 },
  { file: "InvoiceLine.csv", target: "sales/InvoiceLine", table: "tbl_sales_invoice_line", rows: 2240 },
];
