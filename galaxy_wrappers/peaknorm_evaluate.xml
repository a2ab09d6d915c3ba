<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_evaluate" name="peaknorm Evaluate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Show how much noise a correction removed, and how much biology it kept</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_2428</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
ln -s '$dataMatrix' dataMatrix &&
#if $sampleMetadata
    ln -s '$sampleMetadata' sampleMetadata &&
#end if
#if $variableMetadata
    ln -s '$variableMetadata' variableMetadata &&
#end if
#if $provenance
    ln -s '$provenance' provenance &&
#end if
ln -s '$after' after &&
#if $after_provenance
    ln -s '$after_provenance' after_provenance &&
#end if
#if $second_platform
    ln -s '$second_platform' second_platform &&
#end if
{ peaknorm evaluate
    dataMatrix
    #if $sampleMetadata
        --samples sampleMetadata
    #end if
    #if $variableMetadata
        --features variableMetadata
    #end if
    #if $provenance
        --provenance provenance
    #end if
    after
    #if $after_provenance
        --after-provenance after_provenance
    #end if
    #if $second_platform
        --second-platform second_platform
    #end if
    --params '$settings' --verbose
    --out-metrics out/metrics.tsv
    --out-feature-noise out/feature_noise.tsv
    --out-feature-tests out/feature_tests.tsv
    --out-sample-scores out/sample_scores.tsv
    --out-verdict out/verdict.json
    --out-pdf out/report.pdf
    #if $out_html
        --out-html out/report.html
    #end if
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <param name="dataMatrix" type="data" format="data" label="Uncorrected study" help="The dataMatrix before correction."/>
        <param name="sampleMetadata" argument="--samples" type="data" format="tabular,tsv,csv" optional="true" label="Sample table (sampleMetadata)" help="A row for each injection, with its type, batch and order. Leave it out only if the peak table holds these itself."/>
        <param name="variableMetadata" argument="--features" type="data" format="tabular,tsv,csv" optional="true" label="Feature table (variableMetadata)" help="A row for each feature. It marks standards and controls, and is carried on."/>
        <param name="provenance" type="data" format="json" optional="true" label="Provenance of the uncorrected study" help="If the matrix comes from a peaknorm tool. It carries the record, and the scale of logs."/>
        <param name="after" type="data" format="tabular,tsv,csv" label="Corrected study" help="The dataMatrix after correction."/>
        <param name="after_provenance" type="data" format="json" optional="true" label="Provenance of the corrected study" help="It says what the correction was fitted to. That cannot count as evidence."/>
        <param name="second_platform" type="data" format="tabular,tsv,csv" optional="true" label="Data matrix from a second platform" help="The same samples and compounds, under the same ids, from another instrument."/>
        <expand macro="scale"/>
        <section name="roles" title="Columns of your tables" expanded="true" help="A column with its usual name is found without being picked.">
            <expand macro="design"/>
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="replicates"/>
            <expand macro="standards"/>
            <expand macro="controls"/>
            <expand macro="retention"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <param argument="--positive-controls" type="text" area="true" optional="true" label="Positive control features" help="The name of a column of 1 and 0, or the features' ids. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--true-fold-change" type="text" optional="true" label="True fold change column" help="As in the header of the variableMetadata.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--not-biology" type="text" area="true" optional="true" label="Columns that are not biology" help="Name the technical columns of the sample table, such as the operator. Any other column may be taken for biology, whose differences the correction must keep. As in the header of the sampleMetadata. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <expand macro="design_by_name"/>
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="replicates_by_name"/>
            <expand macro="standards_by_name"/>
            <expand macro="controls_by_name"/>
            <expand macro="retention_by_name"/>
            <expand macro="subject_by_name"/>
            <expand macro="time_by_name"/>
        </section>
        <section name="method" title="Settings" expanded="true">
            <param argument="--assay" type="text" optional="true" label="Assay" help="If the study holds merged assays or ion modes, the one to look at, such as pos.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--after-scale" type="select" optional="true" label="Scale of the corrected table" help="Without this, the scale is read from the provenance, or else recognised by comparison with the uncorrected table. Choose other for autoscaled values. Only the metrics that have no unit are then given.">
                <option value="intensity">intensity</option>
                <option value="log2">log2</option>
                <option value="ln">ln</option>
                <option value="log10">log10</option>
                <option value="other">other</option>
            </param>
            <param argument="--not-used" type="text" area="true" optional="true" label="What another tool's correction did not use" help="Any of pools (the pooled QCs), replicates, design, standards, controls, batch and order. Without a provenance, the correction may have been fitted to whatever is not named here, so that does not count as evidence. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--positive-controls" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="Positive control features" help="Features that are known to depend on the first design column. Give their ids, or a feature column of 1 and 0. A column named positiveControl is found by itself. Columns are listed once a feature table is chosen. Ids are typed in the section below."/>
            <param argument="--true-fold-change" type="data_column" data_ref="variableMetadata" use_header_names="true" optional="true" label="True fold change column" help="The known ratio between the two groups of the first design column, where 1 means no change. A column named trueFoldChange is found by itself. Columns are listed once a feature table is chosen."/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--out-html" type="boolean" checked="false" label="Also give the report as a web page" help="To download. Galaxy shows the PDF, but a web page only if its administrator allows it."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: evaluate on ${on_string}"/>
        <data name="html_report_out" format="html" from_work_dir="out/report.html" label="html report: evaluate on ${on_string}">
            <filter>out_html</filter>
        </data>
        <data name="verdict_out" format="json" from_work_dir="out/verdict.json" label="verdict: evaluate on ${on_string}"/>
        <data name="sample_scores_out" format="tabular" from_work_dir="out/sample_scores.tsv" label="sample scores: evaluate on ${on_string}"/>
        <data name="feature_tests_out" format="tabular" from_work_dir="out/feature_tests.tsv" label="feature tests: evaluate on ${on_string}"/>
        <data name="feature_noise_out" format="tabular" from_work_dir="out/feature_noise.tsv" label="feature noise: evaluate on ${on_string}"/>
        <data name="metrics_out" format="tabular" from_work_dir="out/metrics.tsv" label="metrics: evaluate on ${on_string}"/>
        <data name="report_out" format="pdf" from_work_dir="out/report.pdf" label="report: evaluate on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="8">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="after" value="corrected.tsv" ftype="tabular"/>
            <param name="out_html" value="true"/>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <output name="metrics_out">
                <assert_contents>
                    <has_text text="RSD"/>
                </assert_contents>
            </output>
            <output name="feature_noise_out">
                <assert_contents>
                    <has_text_matching expression="\nM01\t"/>
                </assert_contents>
            </output>
            <output name="verdict_out">
                <assert_contents>
                    <has_text_matching expression="&quot;level&quot;: &quot;(good|caution|bad)&quot;"/>
                </assert_contents>
            </output>
            <output name="report_out">
                <assert_contents>
                    <has_size min="20k"/>
                </assert_contents>
            </output>
            <output name="html_report_out">
                <assert_contents>
                    <has_text text="&lt;/html&gt;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="after" value="corrected.tsv" ftype="tabular"/>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

The three tables are those of the study **before** correction. The corrected matrix may come from peaknorm or from any other tool. Choose the biological design columns, or nothing can be said about the biology.

### **Outputs**

- **metrics**: Each metric, before and after.
- **feature noise**: Each feature's noise, before and after.
- **feature tests**: Each feature's test of the design, before and after.
- **sample scores**: Each injection's principal component scores.
- **verdict**: The verdict's level (good, caution or bad), headline, reasons and warnings, as JSON.
- **report**: The verdict and the figures.
- **html report**: The report as a web page.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
