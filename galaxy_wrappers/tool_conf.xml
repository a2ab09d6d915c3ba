<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<toolbox tool_path="${tool_conf_dir}" is_shed_conf="false">
    <section id="peaknorm" name="peaknorm">
        <label id="peaknorm-commands" text="Read, choose and evaluate"/>
        <tool file="peaknorm_convert.xml"/>
        <tool file="peaknorm_merge.xml"/>
        <tool file="peaknorm_inspect.xml"/>
        <tool file="peaknorm_auto.xml"/>
        <tool file="peaknorm_process.xml"/>
        <tool file="peaknorm_compare.xml"/>
        <tool file="peaknorm_evaluate.xml"/>
        <tool file="peaknorm_recipe.xml"/>
        <tool file="peaknorm_apply.xml"/>
        <tool file="peaknorm_sequence.xml"/>
        <tool file="peaknorm_simulate.xml"/>
        <label id="peaknorm-preparation" text="Preparation"/>
        <tool file="peaknorm_run_average_replicates.xml"/>
        <tool file="peaknorm_run_blank_subtract.xml"/>
        <tool file="peaknorm_run_concentration.xml"/>
        <tool file="peaknorm_run_filter.xml"/>
        <tool file="peaknorm_run_impute.xml"/>
        <tool file="peaknorm_run_transform.xml"/>
        <label id="peaknorm-scaling" text="Scaling"/>
        <tool file="peaknorm_run_autoscale.xml"/>
        <tool file="peaknorm_run_center.xml"/>
        <tool file="peaknorm_run_level.xml"/>
        <tool file="peaknorm_run_pareto.xml"/>
        <tool file="peaknorm_run_range.xml"/>
        <tool file="peaknorm_run_vast.xml"/>
        <label id="peaknorm-per-sample" text="One factor or curve per sample"/>
        <tool file="peaknorm_run_by_column.xml"/>
        <tool file="peaknorm_run_contrast.xml"/>
        <tool file="peaknorm_run_cubic_spline.xml"/>
        <tool file="peaknorm_run_cyclic_loess.xml"/>
        <tool file="peaknorm_run_dilution.xml"/>
        <tool file="peaknorm_run_l2.xml"/>
        <tool file="peaknorm_run_li_wong.xml"/>
        <tool file="peaknorm_run_linear_baseline.xml"/>
        <tool file="peaknorm_run_mean.xml"/>
        <tool file="peaknorm_run_median.xml"/>
        <tool file="peaknorm_run_mstus.xml"/>
        <tool file="peaknorm_run_pqn.xml"/>
        <tool file="peaknorm_run_quantile.xml"/>
        <tool file="peaknorm_run_total.xml"/>
        <tool file="peaknorm_run_vsn.xml"/>
        <label id="peaknorm-internal-standard" text="Internal standards"/>
        <tool file="peaknorm_run_average_is.xml"/>
        <tool file="peaknorm_run_best_is.xml"/>
        <tool file="peaknorm_run_crmn.xml"/>
        <tool file="peaknorm_run_iswsvr.xml"/>
        <tool file="peaknorm_run_nearest_is.xml"/>
        <tool file="peaknorm_run_nomis.xml"/>
        <tool file="peaknorm_run_single_is.xml"/>
        <label id="peaknorm-pools" text="Drift and batch, from pooled QCs"/>
        <tool file="peaknorm_run_batch_normalizer.xml"/>
        <tool file="peaknorm_run_gam.xml"/>
        <tool file="peaknorm_run_gp_drift.xml"/>
        <tool file="peaknorm_run_qc_loess.xml"/>
        <tool file="peaknorm_run_qc_ratio.xml"/>
        <tool file="peaknorm_run_qc_spline.xml"/>
        <tool file="peaknorm_run_qc_svr.xml"/>
        <tool file="peaknorm_run_regression.xml"/>
        <tool file="peaknorm_run_serrf.xml"/>
        <tool file="peaknorm_run_tiger.xml"/>
        <label id="peaknorm-batch" text="Batch, without QCs"/>
        <tool file="peaknorm_run_batch_median.xml"/>
        <tool file="peaknorm_run_combat.xml"/>
        <tool file="peaknorm_run_waveica.xml"/>
        <tool file="peaknorm_run_waveica2.xml"/>
        <label id="peaknorm-hidden-factors" text="Hidden factors"/>
        <tool file="peaknorm_run_eigenms.xml"/>
        <tool file="peaknorm_run_hruv.xml"/>
        <tool file="peaknorm_run_rrmix.xml"/>
        <tool file="peaknorm_run_ruv_random.xml"/>
        <tool file="peaknorm_run_ruv_random_cluster.xml"/>
        <tool file="peaknorm_run_ruv2.xml"/>
        <tool file="peaknorm_run_ruv3.xml"/>
        <tool file="peaknorm_run_sva.xml"/>
    </section>
</toolbox>
