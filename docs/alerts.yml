# Prometheus alert rules for Claimflow. Name this file under `rule_files`, and scrape the API as the job `claimflow`.
# Every API process reports the same figures from MongoDB, so `max` makes one alert of them.
groups:
  - name: claimflow
    rules:
      - alert: ClaimflowDown
        expr: up{job="claimflow"} == 0 or claimflow_database_up == 0
        for: 2m
        annotations:
          summary: '{{ $labels.instance }} does not answer, or cannot reach MongoDB'
      - alert: ClaimflowNoWorker
        expr: max(claimflow_workers) == 0
        for: 2m
        annotations:
          summary: No worker is alive, so KPIs, mail and payment runs wait
      - alert: ClaimflowJobFailing
        expr: max by (name) (claimflow_job_failing) == 1
        for: 2m
        annotations:
          summary: 'The job {{ $labels.name }} keeps failing; claimflow doctor gives its error'
      - alert: ClaimflowKpisBehind
        expr: max(claimflow_kpi_age_seconds) > 900
        for: 5m
        annotations:
          summary: The KPIs lack changes from over 15 minutes ago
      - alert: ClaimflowFeedBehind
        expr: max(claimflow_feed_lag_seconds) > 300
        for: 5m
        annotations:
          summary: The change feed lacks changes from over 5 minutes ago
      - alert: ClaimflowEventsSetAside
        expr: max(claimflow_outbox_set_aside) > 0
        annotations:
          summary: Some events could not be passed on, and wait for a retry
      - alert: ClaimflowDeliveriesWaiting
        expr: max by (lane) (claimflow_delivery_wait_seconds) > 300
        for: 5m
        annotations:
          summary: 'Deliveries in the lane {{ $labels.lane }} wait'
      - alert: ClaimflowOverloaded
        expr: sum(rate(claimflow_overloaded_total[5m])) > 0
        for: 10m
        annotations:
          summary: Calls are refused for load; add an API process
