<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_sequence" name="peaknorm Plan a run order" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Plan a randomized, balanced run order, with pooled QCs, blanks and replicates</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_2430</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
ln -s '$sampleMetadata' sampleMetadata &&
{ peaknorm sequence
    sampleMetadata
    --params '$settings' --verbose
    --out-sequence out/sequence.tsv
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <param name="sampleMetadata" type="data" format="tabular,tsv,csv" label="Sample list" help="A table with a header and a row for each sample. The first column holds the ids."/>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <param argument="--design" type="text" area="true" optional="true" label="Columns to balance" help="As in the header of the sampleMetadata. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
        </section>
        <section name="method" title="Settings" expanded="true">
            <param argument="--design" type="data_column" data_ref="sampleMetadata" use_header_names="true" multiple="true" optional="true" label="Columns to balance" help="Groups or quantities, such as class or age, to spread evenly over batches and order. Columns are listed once a sample table is chosen."/>
            <param argument="--batch-size" type="integer" value="80" label="Samples in a batch" help="The most study samples in one batch, not counting replicates, QCs and blanks.">
                <validator type="in_range" min="1" message="Give a whole number, at least 1."/>
            </param>
            <param argument="--pool-every" type="integer" value="5" label="Samples between QCs" help="A QC opens and closes each batch, and comes after every so many samples. 0 gives no QCs.">
                <validator type="in_range" min="0" message="Give a whole number, at least 0."/>
            </param>
            <param argument="--n-conditioning" type="integer" value="5" label="Conditioning injections" help="Injections of the pool that settle the column before each batch. Never used in a fit.">
                <validator type="in_range" min="0" max="100" message="Give a whole number, at least 0, at most 100."/>
            </param>
            <param argument="--n-blanks" type="integer" value="2" label="Blanks in a batch" help="Half come before the conditioning, and half after the last QC, to show carry-over.">
                <validator type="in_range" min="0" max="100" message="Give a whole number, at least 0, at most 100."/>
            </param>
            <param argument="--replicates-within" type="integer" value="2" label="Replicates within a batch" help="Samples of each batch that are injected again in the same batch.">
                <validator type="in_range" min="0" message="Give a whole number, at least 0."/>
            </param>
            <param argument="--replicates-across" type="integer" value="2" label="Replicates across batches" help="Samples of each batch that are injected again in the next batch.">
                <validator type="in_range" min="0" message="Give a whole number, at least 0."/>
            </param>
            <param argument="--seed" type="integer" value="0" label="Random seed" help="The same list and seed give the same order.">
                <validator type="in_range" min="0" max="4294967295" message="Give a whole number, at least 0, at most 4294967295."/>
            </param>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: sequence on ${on_string}"/>
        <data name="sequence_out" format="tabular" from_work_dir="out/sequence.tsv" label="sequence: sequence on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="sampleMetadata" value="sample-list.tsv" ftype="tabular"/>
            <section name="method">
                <param name="design" value="2"/>
                <param name="batch_size" value="40"/>
            </section>
            <output name="sequence_out">
                <assert_contents>
                    <has_text_matching expression="^sampleMetadata\t.*injectionOrder"/>
                    <has_text text="&#9;pool&#9;"/>
                    <has_text text="P001"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="sampleMetadata" value="sample-list.tsv" ftype="tabular"/>
            <section name="by_name">
                <param name="design" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

Once the run is measured, the result serves as its sample table.

### **Outputs**

- **sequence**: The injections, in the order to run them.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
