const auto instance = gwplace::Instance<>{
    {{.id = "a \"b\" \303\251", .fixed_cost = 1e-07, .replica_cost = 0.30000000000000004, .replica_rps = 1200, .max_replicas = 1, .provider = "aws", .country = "DE", .lat = 50.1, .lon = -8.7, .pin = gwplace::Pin::open, .current_replicas = 0, .egress_per_gb = 0.09, .endpoint = "192.0.2.1"},
     {.id = "c", .fixed_cost = 80, .replica_cost = 120, .replica_rps = 1e+15, .max_replicas = 5, .provider = "gcp", .min_replicas = 2, .egress_per_gb = 0, .health_check_id = "h", .per_replica = std::vector<gwplace::PerReplica<>>{{"carbon", -1.5}}, .committed_replicas = 2, .reserved_cost = 0}},
    {{.id = "r", .rps = 610, .sla_ms = 100, .lat = 0, .lon = 0, .response_kb = 2, .allowed = std::vector<std::string>{"DE", "gcp"}, .cidrs = std::vector<std::string>{"198.51.100.0/24"}, .geo_codes = std::vector<std::string>{"EU"}}},
    {{"r", "a \"b\" \303\251", 70, true}, {"r", "c", 0}},
    {.headroom = 0.7, .sla_scale = 1.5, .survive = gwplace::Survive::provider, .failover_sla_scale = 2, .failover_headroom = 1, .single_source = true, .min_clusters = 1, .max_clusters = 3, .change_cost = 60, .max_changes = 0, .routing = gwplace::Routing::steady, .client_round_trips = 3, .target_ms = 40, .target_share = 0.95, .latency_price = 2, .autoscale = true, .demand_scale = 1.5}}
    .with_replica_types({{"a \"b\" \303\251", "large", 120, 1700, 2}})
    .with_cluster({.id = "a \"b\" \303\251", .fixed_cost = 1e-07, .replica_cost = 0.30000000000000004, .replica_rps = 1200, .max_replicas = 1, .provider = "aws", .country = "DE", .lat = 50.1, .lon = -8.7, .min_replicas = 3, .pin = gwplace::Pin::open, .current_replicas = 0, .egress_per_gb = 0.09, .endpoint = "192.0.2.1"})
    .with_backends({{.id = "db", .provider = "gcp"},
     {.id = "cache"}},
    {{.cluster = "c", .backend = "db", .latency_ms = 2, .transfer_per_gb = 0.02},
     {.cluster = "c", .backend = "cache", .latency_ms = 0, .transfer_per_gb = 0, .estimated = true}})
    .with_route_costs({{"r", "c", 0.1}})
    .with_periods({{"day", {{"r", 1260}}},
     {"night", {{"r", 0}}}})
    .with_failure_domains({{"zone", std::vector<std::string>{"a \"b\" \303\251", "c"}}})
    .with_quotas({{.provider = "gcp", .max_replicas = 9, .max_clusters = 0, .min_replicas = 1}})
    .with_rules({{.name = "green", .clusters = std::vector<std::string>{"c", "gcp"}, .measure = "carbon", .max = 4},
     {.name = "own", .min = -0.5, .terms = std::vector<gwplace::RuleTerm<>>{{.cluster = "c", .open = 2, .replicas = -0.25, .type = ""}}}});
