<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_merge" name="peaknorm Merge" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Join the tables of several batches, or of several ion modes or assays, as one study</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_3436</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
#for $number, $block in enumerate($studies, 1)
    mkdir study${number} &&
    ln -s '$block.dataMatrix' study${number}/dataMatrix.dat &&
    #if $block.sampleMetadata
        ln -s '$block.sampleMetadata' study${number}/sampleMetadata.dat &&
    #end if
    #if $block.variableMetadata
        ln -s '$block.variableMetadata' study${number}/variableMetadata.dat &&
    #end if
    #if $block.provenance
        ln -s '$block.provenance' study${number}/provenance.json &&
    #end if
#end for
{ peaknorm merge
    #for $number, $block in enumerate($studies, 1)
        study${number}
    #end for
    --params '$settings' --verbose
    -o out
    --out-unmatched out/unmatched.tsv
    --out-ambiguous out/ambiguous.tsv
    --out-feature-ids out/feature_ids.tsv
    --out-injection-ids out/injection_ids.tsv
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <repeat name="studies" title="Study" help="A batch or an assay. Give batches in the order in which they were run. Every block starts on the same dataset, so choose each peak table. Unless you name the blocks under Settings, they are called study1, study2 and so on." min="1" default="2">
            <param name="dataMatrix" type="data" format="data" label="Peak table (dataMatrix)" help="W4M's data matrix, or one file as your peak picker wrote it. The options for reading a file, such as its sheet, are in the tool Convert."/>
            <param name="sampleMetadata" argument="--samples" type="data" format="data" optional="true" label="Sample table (sampleMetadata)" help="A row for each injection, with its type, batch and order. Leave it out only if the peak table holds these itself."/>
            <param name="variableMetadata" argument="--features" type="data" format="data" optional="true" label="Feature table (variableMetadata)" help="A row for each feature. It marks standards and controls, and is carried on."/>
            <param name="provenance" type="data" format="json" optional="true" label="Provenance of the step before" help="If the matrix comes from a peaknorm tool. It carries the record, and the scale of logs."/>
        </repeat>
        <expand macro="sheets"/>
        <section name="method" title="Settings" expanded="true">
            <param argument="--kind" type="select" optional="true" label="What the tables are" help="This is needed only if it is not clear from the samples and features that the tables share.">
                <option value="batches">batches</option>
                <option value="assays">assays</option>
            </param>
            <param argument="--names" type="text" area="true" optional="true" label="Names of the batches or assays" help="One for each table, in their order, such as pos and neg. Without this they are named after their files or sheets. A table that has batch names of its own keeps them. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--match-by" type="select" optional="true" label="Match the features of batches by" help="Without this, features are matched by id if the ids are names or come from one peak picking, and otherwise by m/z and retention time.">
                <option value="id">id</option>
                <option value="name">name</option>
                <option value="mz-rt">mz-rt</option>
            </param>
            <param argument="--mz-ppm" type="float" value="10.0" label="m/z tolerance in ppm" help="How far the m/z of one feature may differ between two batches.">
                <validator type="in_range" min="0" exclude_min="true" max="10000" message="Give a number, above 0, at most 10000."/>
            </param>
            <param argument="--rt-tolerance" type="float" value="" optional="true" label="Retention time tolerance" help="How far the retention time of one feature may differ between batches, in the first table's unit, after a systematic shift is removed. Without this, it is four times the scatter of the peaks whose mass is unique, kept between 0.2% and 2% of the run's length.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--keep" type="select" label="Features of batches to keep" help="Keep the features that every table has (shared), or all of them. With all, a feature has missing values in a batch whose table lacks it, although it may well have been in those samples.">
                <option value="shared" selected="true">shared</option>
                <option value="all">all</option>
            </param>
            <param argument="--match-samples-by" type="text" optional="true" label="Column that matches the samples of assays" help="The name of a sample column that every table has. Without this, samples are matched by id, even if the ids differ by pos and neg.">
                <sanitizer sanitize="false"/>
            </param>
        </section>
        <section name="plain_table" title="Say where the values are in a plain table" expanded="false">
            <expand macro="header_row"/>
            <expand macro="id_column"/>
            <expand macro="value_columns"/>
            <expand macro="descriptor_columns"/>
            <expand macro="value_rows"/>
            <expand macro="descriptor_rows"/>
        </section>
        <section name="long_table" title="Name the columns of a long table" expanded="false">
            <expand macro="injection_column"/>
            <expand macro="feature_column"/>
        </section>
        <section name="words" title="Words that stand in place of a value" expanded="false">
            <expand macro="missing_word"/>
            <expand macro="too_high_word"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--mz-da" type="float" value="" optional="true" label="m/z tolerance in Da" help="If given, it is used instead of the tolerance in ppm.">
                <validator type="in_range" min="0" exclude_min="true" message="Give a number, above 0."/>
            </param>
            <param argument="--scale" type="select" optional="true" label="Scale of the tables" help="If the values are already logarithms, and no provenance says so, choose which.">
                <option value="intensity">intensity</option>
                <option value="log2">log2</option>
                <option value="ln">ln</option>
                <option value="log10">log10</option>
            </param>
            <expand macro="file_format"/>
            <expand macro="layout"/>
            <expand macro="sheet"/>
            <expand macro="quantity"/>
            <expand macro="decimal"/>
            <expand macro="encoding"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: merge on ${on_string}"/>
        <data name="injection_ids_out" format="tabular" from_work_dir="out/injection_ids.tsv" label="injection ids: merge on ${on_string}"/>
        <data name="feature_ids_out" format="tabular" from_work_dir="out/feature_ids.tsv" label="feature ids: merge on ${on_string}"/>
        <data name="ambiguous_out" format="tabular" from_work_dir="out/ambiguous.tsv" label="ambiguous: merge on ${on_string}"/>
        <data name="unmatched_out" format="tabular" from_work_dir="out/unmatched.tsv" label="unmatched: merge on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: merge on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: merge on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: merge on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: merge on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="9">
            <repeat name="studies">
                <param name="dataMatrix" value="first-batch.tsv" ftype="tabular"/>
                <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
                <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            </repeat>
            <repeat name="studies">
                <param name="dataMatrix" value="later-batches.csv" ftype="csv"/>
                <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            </repeat>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="139"/>
                    <has_line line="M01&#9;1121.654&#9;46941.77&#9;48340&#9;54077.11&#9;43667.14&#9;42331.27&#9;35409.18&#9;52160.03&#9;78580.04&#9;51879.37&#9;60624.03&#9;55675.1&#9;64968.43&#9;54974.98&#9;53076.98&#9;59716.43&#9;61698.13&#9;59020.47&#9;47205.48&#9;51493.8&#9;40909.08&#9;56311.29&#9;59014.6&#9;37465.88&#9;61069.93&#9;49338.44&#9;36800.53&#9;43912.95&#9;39736.83&#9;71277.72&#9;53865.29&#9;49139.25&#9;58728.3&#9;43945.84&#9;72729.08&#9;38515.41&#9;68475.33&#9;47424.56&#9;88275.09&#9;62790.02&#9;63463.77&#9;53312.38&#9;63268.48&#9;48028.87&#9;35667.99&#9;60149.51&#9;1162.378&#9;53321.16&#9;44633.25&#9;42520.55&#9;65137.86&#9;34710.96&#9;87565.62&#9;62201.52&#9;61397.96&#9;37631.82&#9;38019.19&#9;64335.87&#9;44723.33&#9;63907.17&#9;78603.81&#9;45138.53&#9;65814.51&#9;65259.36&#9;43282.27&#9;59335.69&#9;42625.9&#9;57401.43&#9;127616.4&#9;72181.93&#9;47589.11&#9;50427.69&#9;52188.03&#9;80224.33&#9;64917.49&#9;49434.36&#9;43144.85&#9;52025.6&#9;45063.12&#9;46812.57&#9;37651.09&#9;60924.03&#9;62240.76&#9;49292.14&#9;86219.33&#9;75461.81&#9;64864.98&#9;64864.6&#9;34911.32&#9;46630.59&#9;34965.65&#9;55191.83&#9;995.982&#9;51167.13&#9;60813.84&#9;64376.9&#9;36249.57&#9;53811.1&#9;43112.67&#9;61459.76&#9;51084.17&#9;66712.2&#9;53993.2&#9;47891.58&#9;49162.7&#9;45469.82&#9;37746.77&#9;31435.58&#9;35970.68&#9;57105.85&#9;38453.69&#9;52548.45&#9;48812.77&#9;39364.29&#9;76758.91&#9;38286.52&#9;39715.3&#9;55533.1&#9;37664.27&#9;42097.79&#9;40406.68&#9;72651.81&#9;64626.42&#9;51922.88&#9;47957.76&#9;54704.49&#9;43830.55&#9;60277.56&#9;31915.31&#9;45878.31&#9;62173.55&#9;50441.22&#9;69881.68&#9;25547.9&#9;37804.14&#9;46806.87&#9;45333.66&#9;57613.99"/>
                </assert_contents>
            </output>
            <output name="sampleMetadata_out">
                <assert_contents>
                    <has_n_lines n="139"/>
                    <has_n_columns n="8"/>
                </assert_contents>
            </output>
            <output name="unmatched_out">
                <assert_contents>
                    <has_n_lines n="1"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;kind&quot;: &quot;batches&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="9">
            <repeat name="studies">
                <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
                <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
                <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            </repeat>
            <repeat name="studies">
                <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
                <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
                <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            </repeat>
            <section name="method">
                <param name="kind" value="assays"/>
                <param name="names" value="pos&#10;neg"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="161"/>
                </assert_contents>
            </output>
            <output name="variableMetadata_out">
                <assert_contents>
                    <has_text_matching expression="\nneg_M01\tneg\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <repeat name="studies">
                <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
                <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
                <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            </repeat>
            <repeat name="studies">
                <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
                <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
                <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            </repeat>
            <assert_stderr>
                <has_text text="--kind"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

Batches hold different injections, and their features are matched by id, or by m/z and retention time. Assays hold different features, and their samples are matched. Each assay keeps its own run order and batches in every later step. Whatever is ambiguous or unmatched is listed. It is never guessed.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **unmatched**: The features or injections that not every table has.
- **ambiguous**: The features or injections that could not be matched with certainty.
- **feature ids**: Each feature's original id.
- **injection ids**: Each injection's original id.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
