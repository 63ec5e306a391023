program_sources += files(
  'analysis.c', 'pool.c', 'request.c', 'terminal.c',
  'compare/by_setting.c', 'compare/by_transform.c', 'compare/cases.c', 'compare/choice.c',
  'compare/comparison.c', 'compare/counts.c', 'compare/curvature.c', 'compare/equal_f.c',
  'compare/judge.c', 'compare/measures.c', 'compare/scope.c', 'compare/verdict.c',
  'compare/words.c',
  'figures/accuracy.c', 'figures/axes.c', 'figures/bars.c', 'figures/by_setting.c',
  'figures/canvas.c', 'figures/chart.c', 'figures/curvature.c', 'figures/curves.c',
  'figures/figure.c', 'figures/legend.c', 'figures/lettering.c', 'figures/palette.c',
  'figures/profiles.c', 'figures/rows.c', 'figures/style.c',
  'report/headlines.c', 'report/page.c', 'report/page_data.c', 'report/page_number.c',
  'report/page_outcomes.c', 'report/page_traces.c', 'report/plan.c', 'report/report.c',
  'results/curvature.c', 'results/descent.c', 'results/frame.c', 'results/outcome.c',
  'results/point.c', 'results/source.c', 'results/study.c', 'results/twins.c',
  'spec/check.c', 'spec/keys.c', 'spec/spec.c',
  'stats/band.c', 'stats/profile.c', 'stats/ratio.c', 'stats/signed_rank.c', 'stats/thin.c',
  'stats/verdict.c',
  'tables/by_method.c', 'tables/by_problem.c', 'tables/by_setting.c', 'tables/by_transform.c',
  'tables/curvature.c', 'tables/data.c', 'tables/equal_f.c', 'tables/families.c', 'tables/kinds.c',
  'tables/latex.c', 'tables/markup.c', 'tables/records.c', 'tables/table.c', 'tables/terminal.c',
  'text/formula.c', 'text/label.c', 'text/latex.c', 'text/symbols.c')

# The scripts run in this order.
assets = []
foreach name : ['report.html', 'report.css', 'page.js', 'view.js', 'table.js', 'statistics.js',
                'judge.js', 'axis.js', 'lines.js', 'cursor.js', 'plot.js', 'compare.js',
                'problems.js', 'curves.js', 'runs.js']
  assets += 'report/assets' / name
endforeach
program_sources += custom_target(output: 'baked_assets.c', capture: true,
  input: assets,
  command: [bake, 'baked_assets', '@INPUT@'])
