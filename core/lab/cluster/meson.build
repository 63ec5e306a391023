program_sources += files('slurm_client.c', 'slurm_script.c', 'slurm_settings.c')
