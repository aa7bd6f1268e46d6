const auto instance = gwplace::Instance<>{
    {},
    {},
    std::vector<gwplace::Latency<>>{},
    {.headroom = 0.8}};
