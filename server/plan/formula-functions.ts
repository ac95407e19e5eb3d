const words = (text: string): string[] => text.trim().split(/\s+/);

/** PostgreSQL's functions that a formula may call. None of them writes, waits, or reads anything but its arguments and the clock. */
export const FORMULA_FUNCTIONS = {
  number: words(`
    abs cbrt ceil ceiling degrees div erf erfc exp factorial floor gamma gcd lcm lgamma ln log log10 min_scale mod pi
    pow power radians round scale sign sqrt trim_scale trunc width_bucket acos acosd acosh asin asind asinh atan atan2
    atan2d atand atanh cos cosd cosh cot cotd sin sind sinh tan tand tanh`),
  text: words(`
    ascii bit_count bit_length btrim casefold char_length character_length chr concat concat_ws convert convert_from
    convert_to crc32 crc32c decode encode format get_bit get_byte hashtext hashtextextended initcap is_normalized left
    length like_escape lower lpad ltrim md5 normalize octet_length overlay parse_ident position quote_ident
    quote_literal quote_nullable regexp_count regexp_instr regexp_like regexp_match regexp_replace
    regexp_split_to_array regexp_substr repeat replace reverse right rpad rtrim set_bit set_byte sha224 sha256 sha384
    sha512 similar_to_escape split_part starts_with string_to_array strpos substr substring to_ascii to_bin to_char
    to_hex to_number to_oct translate unistr upper`),
  time: words(`
    age date_add date_bin date_part date_subtract date_trunc extract isfinite justify_days justify_hours
    justify_interval make_date make_interval make_time make_timestamp make_timestamptz overlaps timezone to_date
    to_timestamp uuid_extract_timestamp uuid_extract_version`),
  array: words(`
    array_append array_cat array_dims array_fill array_length array_lower array_ndims array_position array_positions
    array_prepend array_remove array_replace array_reverse array_sort array_to_string array_upper cardinality
    trim_array`),
  JSON: words(`
    array_to_json row_to_json to_json to_jsonb json_array_length json_build_array json_build_object json_extract_path
    json_extract_path_text json_object json_populate_record json_strip_nulls json_to_record json_typeof
    jsonb_array_length jsonb_build_array jsonb_build_object jsonb_concat jsonb_contained jsonb_contains jsonb_delete
    jsonb_delete_path jsonb_exists jsonb_exists_all jsonb_exists_any jsonb_extract_path jsonb_extract_path_text
    jsonb_insert jsonb_object jsonb_path_exists jsonb_path_exists_tz jsonb_path_match jsonb_path_match_tz
    jsonb_path_query_array jsonb_path_query_array_tz jsonb_path_query_first jsonb_path_query_first_tz
    jsonb_populate_record jsonb_pretty jsonb_set jsonb_set_lax jsonb_strip_nulls jsonb_to_record jsonb_typeof`),
  range: words(`
    daterange int4range int8range numrange tsrange tstzrange datemultirange int4multirange int8multirange multirange
    nummultirange tsmultirange tstzmultirange isempty lower_inc lower_inf range_merge upper_inc upper_inf`),
  search: words(`
    array_to_tsvector json_to_tsvector jsonb_to_tsvector numnode phraseto_tsquery plainto_tsquery querytree setweight
    strip to_tsquery to_tsvector ts_delete ts_filter ts_headline ts_rank ts_rank_cd tsquery_phrase tsvector_to_array
    websearch_to_tsquery`),
  network: words(`
    abbrev broadcast family host hostmask inet_merge inet_same_family macaddr8_set7bit masklen netmask network
    set_masklen`),
  geometry: words(`
    area bound_box box center circle diagonal diameter height isclosed isopen line lseg npoints path pclose point
    polygon popen radius slope width`),
  conversion: words(`
    bool bpchar cidr date float4 float8 inet int2 int4 int8 interval money name numeric text time timestamp
    timestamptz timetz uuid varchar`),
  other: words(`
    enum_first enum_last enum_range num_nonnulls num_nulls pg_input_is_valid pg_typeof xml_is_well_formed
    xml_is_well_formed_content xml_is_well_formed_document xmlexists xpath xpath_exists`),
  clock: words("now statement_timestamp transaction_timestamp"),
  chance: words(
    "array_sample array_shuffle clock_timestamp gen_random_uuid random random_normal timeofday uuidv4 uuidv7",
  ),
  aggregate: words(`
    any_value array_agg avg bit_and bit_or bit_xor bool_and bool_or corr count covar_pop covar_samp every json_agg
    json_agg_strict json_object_agg jsonb_agg jsonb_agg_strict jsonb_object_agg max min mode percentile_cont
    percentile_disc range_agg range_intersect_agg regr_avgx regr_avgy regr_count regr_intercept regr_r2 regr_slope
    regr_sxx regr_sxy regr_syy stddev stddev_pop stddev_samp string_agg sum var_pop var_samp variance`),
  window: words("cume_dist dense_rank first_value lag last_value lead nth_value ntile percent_rank rank row_number"),
  set: words(`
    generate_series generate_subscripts json_array_elements json_array_elements_text json_each json_each_text
    json_object_keys json_populate_recordset json_to_recordset jsonb_array_elements jsonb_array_elements_text
    jsonb_each jsonb_each_text jsonb_object_keys jsonb_path_query jsonb_path_query_tz jsonb_populate_recordset
    jsonb_to_recordset regexp_matches regexp_split_to_table string_to_table unnest`),
};

export type FunctionGroup = keyof typeof FORMULA_FUNCTIONS;
