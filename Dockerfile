# For Docker and Podman; container/cfdsah.def is the same for Apptainer. See docs/install.md.
FROM debian:13-slim
COPY . /opt/cfdsah
RUN /opt/cfdsah/container/install
# With --user there is no home folder, and the resolved solver keeps its compiled code in one.
ENV PATH=/opt/cfdsah/.venv/bin:$PATH WM_PROJECT_DIR=/usr/share/openfoam HOME=/tmp
WORKDIR /work
CMD ["cfdsah", "--help"]
